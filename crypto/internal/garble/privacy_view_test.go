package garble

import (
	"bytes"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
)

// garbleTapped garbles with all input masks zero. vary replaces some of a party's means.
func garbleTapped(t *testing.T, job Job, vary func(self int, p *Party)) ([]*Batch, []*linktest.Tap) {
	t.Helper()
	n := 2*job.Threshold + 1
	batches, taps := make([]*Batch, n), make([]*linktest.Tap, n)
	err := linktest.Run(n, 1, func(lp linktest.Party) (err error) {
		taps[lp.Self] = linktest.NewTap(lp.Link)
		scheme, products := shamir.NewScheme(lp.Self, job.Threshold), make([]byte, job.Circuit.Ands()*job.Copies)
		p := Party{
			Link: taps[lp.Self], Keys: lp.Keys, Dealer: scheme.Dealer(lp.Link, lp.Keys, job.Number),
			Multiplier: scheme.Multiplier(lp.Link, lp.Keys, pairwise.ZeroOffline, job.Number, products),
			Random:     prg.NewKey([prg.SeedSize]byte{byte(lp.Self)}).Stream(0),
		}
		vary(lp.Self, &p)
		batches[lp.Self], err = Garble(job, p, slices.Repeat([][]byte{make([]byte, job.Copies)}, job.Circuit.Inputs()))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return batches, taps
}

// curious evaluates, and keeps the output wire of each AND gate.
type curious struct {
	*evaluator
	wires [][]byte
}

func (c *curious) And(gates []circuit.And) error {
	err := c.evaluator.And(gates)
	for _, gate := range gates {
		c.wires = append(c.wires, bytes.Clone(gate.Out))
	}
	return err
}

// wires returns what the evaluator has of each free input and each AND gate's output, when all inputs are 0.
func wires(t *testing.T, job Job, batches []*Batch) (inputs, gates [][]byte) {
	t.Helper()
	zeros, plane := make([]byte, job.Copies), job.Copies*keySize
	inputs = make([][]byte, job.Free)
	for _, holder := range batches[:job.Threshold+1] {
		keys := make([]byte, job.Copies*job.KeyBytes())
		holder.InputKeys(keys, 0, slices.Repeat([][]byte{zeros}, job.Free))
		for i := range inputs {
			inputs[i] = append(inputs[i], keys[i*plane:][:plane]...)
		}
	}
	for i := range inputs {
		inputs[i] = append(inputs[i], zeros...)
	}
	bitsAt := (job.Threshold + 1) * plane
	c := &curious{evaluator: &evaluator{
		Batch: batches[Evaluator], count: job.Copies, bitsAt: bitsAt, tweaks: job.tweaks(0, job.Copies),
		permuted: [2][]byte{make([]byte, bitsAt), make([]byte, bitsAt)},
	}}
	if _, err := job.Circuit.Run(job.withFixedInputs(inputs), c); err != nil {
		t.Fatal(err)
	}
	return inputs, c.wires
}

// One honest holder must be enough to hide the wires from the evaluator. Here only that holder's
// randomness differs between the worlds, and the true values do not.
func TestPrivacyWires(t *testing.T) {
	for threshold := 1; threshold <= 2; threshold++ {
		job := Job{Circuit: circuit.Lookahead(24), Free: 3, Threshold: threshold, Number: 1, Copies: 128}
		plane := job.Copies * keySize
		for honest := 1; honest <= threshold; honest++ {
			var others linktest.Coalition
			for party := range 2*threshold + 1 {
				if party != honest {
					others = append(others, party)
				}
			}
			masks := slices.Repeat([][]byte{make([]byte, job.Copies)}, job.Circuit.Ands()) // by gate: how they differ
			seen := linktest.Words{}
			for world := range byte(2) {
				batches, _ := garbleTapped(t, job, func(self int, p *Party) { p.Random = others.Random(world, self) })
				inputs, gates := wires(t, job, batches)
				for gate, wire := range gates {
					masks[gate] = linktest.Difference(masks[gate], wire[len(wire)-job.Copies:])
				}
				// A key that the evaluator can guess, or meets under both values, gives away the offset, and so all rows.
				offset := batches[honest].offset[:]
				if !seen.Fresh(offset) {
					t.Fatalf("leak: the evaluator can guess the offset of holder %d", honest)
				}
				for i, wire := range slices.Concat(inputs, gates) {
					for at, bit := range wire[len(wire)-job.Copies:] {
						key := wire[honest*plane+at*keySize:][:keySize]
						if !seen.Fresh(key) || !seen.Fresh(linktest.Difference(key, offset)) {
							t.Fatalf("leak: holder %d's key for %d on wire %d of copy %d gives away its offset", honest, bit, i, at)
						}
					}
				}
			}
			if known := len(masks) + 1 - linktest.Rank(append(masks, bytes.Repeat([]byte{1}, job.Copies))); known > 0 {
				t.Fatalf("leak: without holder %d, the evaluator reads %d of %d AND gates, or sums of them", honest, known, len(masks))
			}
			copies := map[string]bool{string(make([]byte, len(masks))): true}
			for at := range job.Copies {
				var column []byte
				for _, mask := range masks {
					column = append(column, mask[at])
				}
				if copies[string(column)] {
					t.Fatalf("leak: without holder %d, the masks of copy %d are known or are another copy's", honest, at)
				}
				copies[string(column)] = true
			}
		}
	}
}

// Bare shares of λ·R are multiples of one share of R, and the multipliers are shares of the masks. Here
// the worlds differ only in the seeds of the shares of zero, which must reach each gate, slot, row and copy.
func TestPrivacyRows(t *testing.T) {
	for threshold := 1; threshold <= 3; threshold++ {
		job, n := Job{Circuit: circuit.Lookahead(4), Free: 1, Threshold: threshold, Number: 1, Copies: 3}, 2*threshold+1
		for _, coalition := range linktest.Coalitions(n, threshold) {
			var taps [2][]*linktest.Tap
			for world := range byte(2) {
				_, taps[world] = garbleTapped(t, job, func(self int, p *Party) { p.Keys = coalition.Keys(world, self, n) })
			}
			seen := linktest.Words{}
			for _, other := range []pairwise.Purpose{pairwise.ZeroMasked, pairwise.ZeroSum, pairwise.ZeroOffline, pairwise.ZeroOnline, pairwise.DealOffline} {
				taken := make([]byte, keySize)
				for world := range byte(2) {
					coalition.Keys(world, n-1, n).Zeros(n, threshold, other, job.Number).Xor(taken)
				}
				seen.Fresh(taken)
			}
			for i, member := range coalition {
				// With only members below it, a party sends the sum of all honest shares, which is no secret.
				if from := member + 1; from < n && member > i && !coalition.Has(from) &&
					!seen.Fresh(linktest.Difference(taps[0][from].Sent[link.Rows], taps[1][from].Sent[link.Rows])) {
					t.Fatalf("leak: parties %v of %d can take the shares of zero off rows from party %d", coalition, n, from)
				}
			}
		}
	}
}
