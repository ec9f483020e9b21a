package shamir

import (
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
)

// Whichever t dealers collude, the others' randomness must move the masks of a call in every direction.
// If it does not, the coalition knows a mask, or a sum of masks.
func TestPrivacyMasks(t *testing.T) {
	const count, calls = 9, 9 + 40
	for name, draw := range map[string]func(*Dealer, *prg.Stream, int) ([]byte, error){
		"products": (*Dealer).Randoms, "wires": (*Dealer).RandomBits,
	} {
		for threshold := 1; threshold <= 3; threshold++ {
			n := 2*threshold + 1
			for _, coalition := range linktest.Coalitions(n, threshold) {
				moves := make([][]byte, calls)
				for call := range moves {
					moves[call] = make([]byte, count)
				}
				for world := range byte(2) {
					parts := make([][][]byte, n) // by party and call
					err := linktest.Run(n, 1, func(p linktest.Party) error {
						dealer, random := NewScheme(p.Self, threshold).Dealer(p.Link, p.Keys, 1), coalition.Random(world, p.Self)
						for range calls {
							share, err := draw(dealer, random, count)
							if err != nil {
								return err
							}
							parts[p.Self] = append(parts[p.Self], dealer.Weigh(share))
						}
						return nil
					})
					if err != nil {
						t.Fatal(err)
					}
					for _, own := range parts {
						for call, part := range own {
							gf256.Add(moves[call], part)
						}
					}
				}
				if rank := linktest.Rank(moves); rank < count {
					t.Fatalf("leak: of %d masks of %s, parties %v of %d know %d, or sums of them", count, name, coalition, n, count-rank)
				}
			}
		}
	}
}
