package shamir

import (
	"bytes"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Whichever t dealers collude, the others' randomness must move the masks of a call in every direction.
// If it does not, the coalition knows a mask, or a sum of masks.
func TestPrivacyMasks(t *testing.T) {
	const count, calls = 9, 9 + 40
	for name, draw := range map[string]func(*Dealer, *prg.Stream, int) ([]byte, error){
		"products": (*Dealer).Randoms, "wires": (*Dealer).RandomBits,
		"layers": func(d *Dealer, random *prg.Stream, count int) ([]byte, error) {
			return (&Masks{d, random, newExtractor(d.t)}).Make(make([]byte, 2*count), count)
		},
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

// To any t parties, the others' shares of zero must be uniform apart from their sum, also across the results of one extraction.
func TestPrivacyZeros(t *testing.T) {
	for threshold := 1; threshold <= 3; threshold++ {
		n, size := 2*threshold+1, stretch(threshold)
		for _, coalition := range linktest.Coalitions(n, threshold) {
			moves := make([][]byte, 60) // by place in a stretch; each has all honest parties' results from two extractions
			for party := range n {
				var shares [2][]byte
				for world := range byte(2) {
					z := newZeros(threshold, coalition.Keys(world, party, n))
					shares[world] = append(bytes.Clone(z.next(1<<20)), z.next(1<<20)...)
				}
				for at, move := range linktest.Difference(shares[0], shares[1]) {
					if !coalition.Has(party) && at%size < len(moves) {
						moves[at%size] = append(moves[at%size], move)
					}
				}
			}
			if rank, want := linktest.Rank(moves), 2*(threshold+1)*threshold; rank != want {
				t.Fatalf("leak: for parties %v of %d, the shares of zero move in %d directions, not %d", coalition, n, rank, want)
			}
		}
	}
}

// With shares that are all zero, a party's parts for the king show its shares of zero, and the opened values the masks.
func TestPrivacyWideLayers(t *testing.T) {
	const threshold, n, lanes, layers = 2, 5, 5000, 5
	for _, masked := range []bool{false, true} {
		taps := make([]*linktest.Tap, n)
		if err := linktest.Run(n, 1, func(p linktest.Party) error {
			taps[p.Self] = linktest.NewTap(p.Link)
			p.Link = taps[p.Self]
			b := newBits(p, threshold, false)
			if !masked {
				b.masks = func(count int) ([]byte, error) { return make([]byte, count), nil }
			}
			_, err := secret.Run(b, nil, func(e *secret.Engine) {
				for range layers {
					e.And(e.Zeros(lanes), e.Zeros(lanes))
				}
			})
			return err
		}); err != nil {
			t.Fatal(err)
		}
		seen := linktest.Words{}
		for party, tap := range taps {
			if !seen.Fresh(tap.Sent[link.ProductPart]) {
				t.Fatalf("leak: party %d's parts lack fresh shares of zero", party)
			}
			if masked && !seen.Fresh(tap.Sent[link.Product][:lanes]) {
				t.Fatalf("leak: party %d opened products without fresh masks", party)
			}
		}
	}
}
