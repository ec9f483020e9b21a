package compare

import (
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
)

var sharedByFive = Config{Parties: 5, Threshold: 2, Bits: 8, Method: Shared}

const perRound = 32

// tapShared returns what each party sent for one batch and two rounds, whose results go to party to.
// The worlds have the same material, and differ online in the seeds that the coalition lacks.
func tapShared(t *testing.T, coalition linktest.Coalition, world byte, to int) (offline, online []*linktest.Tap) {
	t.Helper()
	n := sharedByFive.Parties
	offline, online = make([]*linktest.Tap, n), make([]*linktest.Tap, n)
	err := linktest.Run(n, 1, func(lp linktest.Party) error {
		offline[lp.Self], online[lp.Self] = linktest.NewTap(lp.Link), linktest.NewTap(lp.Link)
		p := NewParty(sharedByFive, lp.Keys)
		m, err := p.Prepare(offline[lp.Self], lp.Random, 0, 2*perRound)
		p.keys = coalition.Keys(world, lp.Self, n)
		for err == nil && m.Left() > 0 {
			_, err = p.Compare(online[lp.Self], []Lot{m.Take(perRound)}, make([]uint64, perRound), to)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return offline, online
}

// A bare part of c is a share of a cost. Bare parts of a product or of the result give its whole
// polynomial, which tells of the factors, and so of r.
func TestPrivacyParts(t *testing.T) {
	n, threshold := sharedByFive.Parties, sharedByFive.Threshold
	for _, coalition := range linktest.Coalitions(n, threshold) {
		_, first := tapShared(t, coalition, 0, coalition[0])
		_, second := tapShared(t, coalition, 1, coalition[0])
		seen := linktest.Words{}
		for party := range n {
			if coalition.Has(party) {
				continue
			}
			for _, other := range []pairwise.Purpose{pairwise.ZeroRows, pairwise.ZeroMasked, pairwise.ZeroSum, pairwise.ZeroOffline, pairwise.DealOffline} {
				taken := make([]byte, perRound)
				for world := range byte(2) {
					coalition.Keys(world, party, n).Zeros(n, threshold, other, 0).Xor(taken)
				}
				seen.Fresh(taken)
			}
			for name, phase := range map[string]link.Phase{"c": link.MaskedPart, "a product": link.ProductPart, "the result": link.Result} {
				if party == Evaluator && phase == link.MaskedPart { // it keeps its part
					continue
				}
				if !seen.Fresh(linktest.Difference(first[party].Sent[phase], second[party].Sent[phase])) {
					t.Fatalf("leak: parties %v can take the share of zero off party %d's part of %s", coalition, party, name)
				}
			}
		}
	}
}

// A product is one bit, so its opening shows the other seven of its mask. Where those come again,
// offline or online, so has the mask, and the sum of two products is bare.
func TestPrivacyProducts(t *testing.T) {
	offline, online := tapShared(t, nil, 0, 0)
	// A king sends each product to all the others, so no word of a mask may be sent more often than that.
	sent := map[[8]byte]int{}
	for _, tap := range append(offline, online...) {
		products := tap.Sent[link.Product]
		for i := range products {
			products[i] &^= 1
		}
		for ; len(products) > 0; products = products[8:] {
			if sent[[8]byte(products)]++; sent[[8]byte(products)] >= sharedByFive.Parties {
				t.Fatal("leak: two products were opened under one mask")
			}
		}
	}
	if len(sent) == 0 {
		t.Fatal("no product was opened")
	}
}
