package main

import (
	"math"
	"strings"
	"testing"
)

func eachRun(t *testing.T, check func(v *view, truth truth)) {
	t.Helper()
	for seed := range uint64(60) {
		v, truth, err := observe(families[seed%3], 6, settings[seed%5], seed)
		if err != nil {
			t.Fatal(err)
		}
		check(v, truth)
	}
}

func TestTheViewHoldsNoSecret(t *testing.T) {
	eachRun(t, func(v *view, truth truth) {
		for _, n := range append(v.Tree.Nodes[1:], v.Beam.Nodes...) {
			if n.Level >= 0 && (n.Value != unknown) != v.member[n.Level] {
				t.Fatalf("a node at level %d has the value %d; the members are %v", n.Level, n.Value, v.member)
			}
		}
		for k := range v.n {
			if (v.final[k] != unknown) != v.member[k] {
				t.Fatalf("the final values are %v; the members are %v", v.final, v.member)
			}
			for i := range k {
				if (v.tables[i][k] != nil) != (truth.edges[i][k] && (v.member[i] || v.member[k])) {
					t.Fatalf("the table on %d and %d is wrongly known or unknown; the members are %v", i, k, v.member)
				}
			}
		}
	})
}

func TestLogicRulesOutMuchButNeverTheTruth(t *testing.T) {
	var ruledOut average
	eachRun(t, func(v *view, truth truth) {
		s := v.sift()
		if v.stable(truth.values) == 0 || s.likelihood(truth.values) <= negligible {
			t.Fatalf("the true values %v are ruled out", truth.values)
		}
		for values := range v.assignments {
			ruledOut.add(indicator(s.likelihood(values) <= negligible))
		}
	})
	if ruledOut.mean() < 0.2 {
		t.Errorf("the bits rule out only %.2f of all assignments", ruledOut.mean())
	}
}

func TestAUC(t *testing.T) {
	if got := auc([]float64{1, 3}, []float64{2, 1, 0}); math.Abs(got-4.5/6) > 1e-12 {
		t.Errorf("got %v, want 0.75", got)
	}
}

func TestCluesBeatNoClues(t *testing.T) {
	var samples []sample
	for seed := range uint64(400) {
		v, truth, err := observe("random", 5, settings[0], seed)
		if err != nil {
			t.Fatal(err)
		}
		samples = append(samples, sample{v.ownClues().join(v.bitClues()), v.answers(truth)})
	}
	blind, _ := evaluate(trivial(samples[100:]), samples[:100])
	got, _ := evaluate(learn(samples[100:]), samples[:100])
	if got[1] < blind[1]+0.2 || got[2] < blind[2]+0.2 || got[4] >= blind[4] {
		t.Errorf("got %.2f with clues and %.2f without", got, blind)
	}
}

func TestTheSameSeedGivesTheSameTable(t *testing.T) {
	s := study{agents: 5, train: 50, test: 50, seed: 1}
	first, err := s.table("scalefree")
	if err != nil {
		t.Fatal(err)
	}
	second, err := s.table("scalefree")
	if err != nil || first != second || strings.Count(first, "\n") != 11 || strings.Contains(first, "n/a") {
		t.Errorf("error %v, tables:\n%s\n%s", err, first, second)
	}
}
