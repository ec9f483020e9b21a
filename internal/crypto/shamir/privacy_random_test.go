package shamir

import (
	"testing"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Random bits must change with randomness that a coalition lacks, and do so anew in each call.
func TestPrivacyRandomBits(t *testing.T) {
	const lanes, calls = 64, 16
	for threshold := 1; threshold <= 3; threshold++ {
		n := 2*threshold + 1
		for _, coalition := range linktest.Coalitions(n, threshold) {
			var drawn [2][calls][]byte
			for world := range byte(2) {
				if err := linktest.Run(n, 1, func(p linktest.Party) error {
					b := NewBits(threshold, p.Link, coalition.Keys(world, p.Self, n), coalition.Random(world, p.Self), nil)
					for call := range calls {
						share, err := b.Random(lanes)
						if err != nil {
							return err
						}
						if first := []secret.Bits{secret.FromShare(share)}; p.Self == 0 {
							drawn[world][call], err = b.Open(lanes, first)
						} else {
							_, err = b.Open(0, first)
						}
						if err != nil {
							return err
						}
					}
					return nil
				}); err != nil {
					t.Fatal(err)
				}
			}
			var moves [][]byte
			for call := range calls {
				moves = append(moves, linktest.Difference(drawn[0][call], drawn[1][call]))
			}
			if rank := linktest.Rank(moves); rank < calls {
				t.Fatalf("leak: of %d vectors of random bits, parties %v of %d know %d, or sums of them", calls, coalition, n, calls-rank)
			}
		}
	}
}
