package pairwise

import (
	"math/bits"
	"testing"
)

func TestGraphSurvivesEveryCoalition(t *testing.T) {
	for n := 3; n <= 13; n++ {
		for threshold := 1; 2*threshold < n; threshold++ {
			for coalition := uint(0); coalition < 1<<n; coalition++ {
				if bits.OnesCount(coalition) != threshold {
					continue
				}
				seen := coalition
				var visit func(int)
				visit = func(party int) {
					if seen&(1<<party) == 0 {
						seen |= 1 << party
						for _, next := range neighbours(party, n, threshold) {
							visit(next)
						}
					}
				}
				visit(bits.TrailingZeros(^coalition))
				if seen != 1<<n-1 {
					t.Fatalf("n=%d: coalition %b cuts the graph", n, coalition)
				}
			}
		}
	}
}
