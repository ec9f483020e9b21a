package rendezvous

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// The first party holds two checkpoints in which its values differ.
func TestValuesAreReportedOnlyFromACheckpointThatAllWouldPick(t *testing.T) {
	problem := &dcop.Problem{Agents: []string{"a", "b", "c"}, Variables: []dcop.Variable{{Name: "x"}}}
	coloring, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	if err != nil {
		t.Fatal(err)
	}
	problem.Objective, problem.Variables[0].Domain = coloring.Objective, coloring.Variables[0].Domain
	parties, _, err := actors.Split(problem, actors.Options{StateDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]map[int]int{}
	for seen := -1; len(values) < 2; { // every value is optimal, and the search picks one at random
		dir := t.TempDir()
		result, err := actors.Solve(t.Context(), problem, actors.Options{StateDir: dir})
		if err != nil {
			t.Fatal(err)
		}
		if value := result.Assignment[0]; value != seen {
			files, _ := filepath.Glob(filepath.Join(dir, "party-0", "*.checkpoint"))
			name := filepath.Base(slices.Max(files))
			_ = os.MkdirAll(parties[0].StateDir, 0o700)
			if err := os.Rename(slices.Max(files), filepath.Join(parties[0].StateDir, name)); err != nil {
				t.Fatal(err)
			}
			seen, values[name] = value, map[int]int{0: value}
		}
	}
	s := stored{party: parties[0]}
	s.list()
	newer, older := s.held[0], s.held[1]
	s.before = []string{older}
	both, running := &Join{Held: s.held}, &Join{Held: s.before, Running: true}
	for name, c := range map[string]struct {
		b, c *Join
		want string
	}{
		"all have both":               {both, both, newer},
		"one lacks the newer":         {&Join{Held: []string{older}}, running, older},
		"one has removed the older":   {&Join{Held: []string{newer}}, running, newer},
		"the lost one may have saved": {both, running, ""},
		"nobody has been heard from":  {nil, nil, ""},
		"one has neither":             {both, &Join{}, ""},
	} {
		s.joins = []*Join{nil, c.b, c.c}
		r, _, err := s.best()
		if r == nil {
			r = &actors.PartyResult{}
		}
		if err != nil || !maps.Equal(r.Values, values[c.want]) {
			t.Errorf("%s: got %v and %v, want %v", name, r.Values, err, values[c.want])
		}
	}
}

func TestAnAnswerInSharesIsNeverRemoved(t *testing.T) {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	if err != nil {
		t.Fatal(err)
	}
	options := actors.Options{Protocol: actors.Protocol{Algorithm: actors.Elimination}, StateDir: t.TempDir()}
	if _, err := actors.Solve(t.Context(), problem, options); err != nil {
		t.Fatal(err)
	}
	parties, _, err := actors.Split(problem, options)
	if err != nil {
		t.Fatal(err)
	}
	s := stored{party: parties[0]}
	s.list()
	s.held = append([]string{"999999999999-a.checkpoint"}, s.held...)
	s.joins = []*Join{nil, {Held: s.held}, {Held: s.held}}
	s.settle()
	if s.list(); len(s.held) != 1 {
		t.Errorf("the directory holds %v", s.held)
	}
}
