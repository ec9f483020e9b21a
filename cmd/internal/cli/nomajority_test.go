package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const trustNobody = "--threshold=all"

// band writes a problem in which two agents own the variables in turn, and each is joined to the width before it.
func band(t testing.TB, variables, width int) string {
	t.Helper()
	random, text := rand.New(rand.NewPCG(1, 2)), "name: band\nobjective: min\ndomains: {d: {values: [0, 1, 2, 3, 4]}}\nvariables:\n"
	constraints, owned := "constraints:\n", [2][]string{}
	for v := range variables {
		text += fmt.Sprintf("  v%d: {domain: d}\n", v)
		owned[v%2] = append(owned[v%2], fmt.Sprint("v", v))
		for u := max(0, v-width); u < v; u++ {
			constraints += fmt.Sprintf("  c%d_%d: {type: intention, function: '(%d * v%d + %d * v%d * (v%[4]d + 1)) %% 101'}\n", u, v, random.IntN(101), u, random.IntN(101), v)
		}
	}
	text += constraints + fmt.Sprintf("agents: [a, b]\ndistribution_hints: {must_host: {a: [%s], b: [%s]}}\n", strings.Join(owned[0], ", "), strings.Join(owned[1], ", "))
	path := filepath.Join(t.TempDir(), "band.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTwoAgentsNeedNoHelper(t *testing.T) {
	t.Parallel()
	for _, line := range []string{"  threshold: all\n", ""} {
		ps := splitProblem(t, band(t, 5, 2), eliminate, trustNobody)
		if len(ps.configs) != 2 {
			t.Fatalf("split wrote %q", ps.configs)
		}
		ps.edit(ps.manifest, ps.manifest, "  threshold: 1\n", line)
		ps.startAll()
		ps.endOptimal()
	}
}

// BenchmarkTwoAgentsAlone solves 20 variables with 5 values and width 4, with a process for each of two parties.
func BenchmarkTwoAgentsAlone(b *testing.B) {
	path := band(b, 20, 4)
	problem, err := dcop.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	// The other back end gives the optimum.
	want, err := actors.Solve(b.Context(), problem, actors.Options{Protocol: actors.Protocol{Algorithm: actors.Elimination}})
	if err != nil || want.Stats.GraphWidth != 4 {
		b.Fatalf("got %+v, %v", want, err)
	}
	optimum, _ := problem.Evaluate(want.Assignment)
	repeat(b, func() {
		ps, start := splitProblem(b, path, eliminate, trustNobody), time.Now()
		ps.startAll()
		if got := ps.merge(exitOK); got != problem.FormatCost(optimum) || time.Since(start) > 10*time.Second {
			b.Fatalf("the cost %s after %s, want %s within 10 s", got, time.Since(start), problem.FormatCost(optimum))
		}
	})
}

// BenchmarkFiveTrustNobody reports the slowest file of random-n5.
func BenchmarkFiveTrustNobody(b *testing.B) {
	_, families := readFamilies(b)
	binary, slowest := builtBinary(b), 0.0
	repeat(b, func() {
		for _, in := range families["random-n5-p30"] {
			w, _ := solveInstance(b, binary, in, eliminate, trustNobody)
			slowest = max(slowest, w.seconds)
		}
	})
	if b.ReportMetric(slowest, "slowest-s"); slowest == 0 || slowest > 5 {
		b.Errorf("the slowest took %.2f s, want at most 5", slowest)
	}
}
