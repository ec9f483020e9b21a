package bucket

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret/secrettest"
)

// With the same rankings, the same values must come out however the buckets are cut into parts.
func TestPartsChangeNothing(t *testing.T) {
	defer func(kept int) { largestKept = kept }(largestKept)
	cut := 0
	for seed := range uint64(150) {
		var answers [2][]byte
		for i, kept := range []int{1 << 30, 2 + int(seed%20)} {
			largestKept = kept
			random, axes := rand.New(rand.NewPCG(seed, 0)), make([]Axis, 9)
			_, _ = secrettest.Run(64, seed, func(e *secret.Engine) {
				var tables []Table
				add := func(axes ...Axis) {
					keys := make([]uint64, Entries(axes))
					for at := range keys {
						keys[at] = random.Uint64N(9)
					}
					key := number.Public(e, keys, 4)
					tables = append(tables, Table{Axes: axes, Cost: key[:3], Forbidden: key[3:], Bound: Bound{Most: 7}})
				}
				choices := make([]Choice, len(axes))
				for v := range axes {
					axes[v] = Axis{v, 2 + random.IntN(2)}
					choices[v].Ranking = number.Rankings(e, []int{axes[v].Size})[0]
					add(axes[v])
					for _, earlier := range axes[:v] {
						if random.IntN(5) < 2 {
							add(axes[v], earlier)
						}
					}
				}
				cut += min(1, len(newSchedule(newBuckets(len(axes), tables)).inParts))
				values, optimum := Solve(e, tables, choices)
				answers[i] = e.Concat(slices.Concat(values, Add(e, optimum...).Key())...).Share()
			})
		}
		if !slices.Equal(answers[0], answers[1]) {
			t.Fatalf("seed %d: got %v, and in parts %v", seed, answers[0], answers[1])
		}
	}
	if cut < 100 {
		t.Errorf("only %d problems were cut into parts", cut)
	}
}
