package shamir

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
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

// A party, guest or not, that inputs the same bits twice must send other shares.
func TestPrivacyInputs(t *testing.T) {
	const threshold, n, lanes = 2, 7, 64
	taps := make([]*linktest.Tap, n)
	if err := linktest.Run(n, 1, func(p linktest.Party) (err error) {
		taps[p.Self] = linktest.NewTap(p.Link)
		p.Link = taps[p.Self]
		var counts []int
		if p.Self <= 2*threshold {
			counts = slices.Repeat([]int{lanes}, n)
		}
		b := newBits(p, threshold, true)
		if _, err = b.Input(make([]byte, lanes), counts); err == nil {
			_, err = b.Input(make([]byte, lanes), counts)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	seen := linktest.Words{}
	for party, tap := range taps {
		if !seen.Fresh(tap.Sent[link.Deal]) {
			t.Errorf("leak: party %d deals its inputs without fresh randomness", party)
		}
	}
}
