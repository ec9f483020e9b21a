// Package garble lets 2t+1 parties garble many copies of a circuit, with no dealer.
//
// It is the honest-majority BMR protocol of Ben-Efraim and Omri (Latincrypt 2017), with free
// XOR. Parties 0 to 2t are garblers, parties 0 to t hold keys, and party 0 evaluates.
// Holder j has an offset R_j and, for each wire w, a key K_w^j that stands for the external
// value 0; K_w^j ⊕ R_j stands for 1. A wire's external value is its true value XOR a mask λ_w
// that exists only as Shamir shares.
//
// # Security
//
// Any t semi-honest parties learn the external values and the output, and nothing else, since
// one holder's keys stay out of their reach. This needs private links, a tweakable circular
// correlation-robust hash, and that each copy is evaluated once. A party that deviates can
// corrupt the result and may learn inputs.
package garble

import (
	"crypto/subtle"
	"encoding/binary"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
)

const (
	// Evaluator is the party that evaluates.
	Evaluator = 0
	// maxCopies is the most copies in one batch.
	maxCopies = 1 << 16

	keySize = tccr.Size
)

// Job describes a batch. It is the same at all garblers.
type Job struct {
	// Circuit has one output.
	Circuit *circuit.Circuit
	// Free counts the inputs whose external values are chosen online. The inputs after them
	// have the external value 0, so their masks are their true values. The evaluator would
	// be given their keys in any case, so those are all zero and are never sent.
	Free      int
	Threshold int
	// Number is below 2^48 and is never used for another batch.
	Number uint64
	Copies int
}

// Party is one garbler's means for one batch.
type Party struct {
	Link   link.Link
	Keys   *pairwise.Keys
	Dealer *shamir.Dealer
	// Multiplier must have a mask left for each AND gate of each copy.
	Multiplier *shamir.Multiplier
	Random     *prg.Stream
}

// Batch is what one garbler keeps. Vectors hold one item for each copy.
type Batch struct {
	job Job

	// Holders only.
	offset    [keySize]byte
	inputKeys [][]byte // by free input

	// The evaluator only.
	rows       [][]byte // by AND gate; inside, by slot, row and copy
	gateKeys   [][]byte // by AND gate, its own keys for the output wire
	outputMask []byte
}

// String keeps the keys out of logs.
func (*Batch) String() string { return "garble.Batch(secret)" }

// Garble runs the offline phase. masks holds this party's shares of each input's mask.
func Garble(job Job, p Party, masks [][]byte) (*Batch, error) {
	g := &garbler{Party: p, Batch: &Batch{job: job}, self: p.Keys.Self(), holders: job.Threshold + 1}
	if err := g.shareOffsets(); err != nil {
		return nil, err
	}
	if err := g.shareMasks(masks); err != nil {
		return nil, err
	}
	g.zeros = p.Keys.Zeros(2*job.Threshold+1, job.Threshold, pairwise.ZeroRows, job.Number)
	if g.self < g.holders {
		return g.Batch, g.garbleAsHolder()
	}
	return g.Batch, g.garbleWithoutKeys()
}

type garbler struct {
	Party
	*Batch
	self, holders int
	zeros         *pairwise.Zeros
	// offsets holds, by slot j, this party's share of R_j times its Lagrange coefficient.
	offsets [][keySize]byte
	// factors holds shares of λ_u, of λ_v and of λ_uλ_v ⊕ λ_w, each by AND gate and copy.
	factors [3][]byte

	// Scratch space of holders.
	tweaks, products, spread []byte
	permuted                 [2][2][]byte // by side and external value, π(key)
}

// shareOffsets has each holder draw its offset and share it, byte by byte.
func (g *garbler) shareOffsets() error {
	if g.self < g.holders {
		g.Random.Fill(g.offset[:])
	}
	shares, err := g.Dealer.DealEach(g.offset[:], keySize)
	for _, share := range shares {
		g.offsets = append(g.offsets, [keySize]byte(g.Dealer.Weigh(share)))
	}
	return err
}

// shareMasks gives every wire a mask, multiplies the masks at each AND gate (step 1), and
// opens the output's mask to the evaluator.
func (g *garbler) shareMasks(inputs [][]byte) error {
	size := g.job.Circuit.Ands() * g.job.Copies
	fresh, err := g.Dealer.RandomBits(g.Random, size)
	if err != nil {
		return err
	}
	m := maskGates{u: make([]byte, size), v: make([]byte, size), w: fresh}
	outputs, err := g.job.Circuit.Run(inputs, m)
	if err != nil {
		return err
	}
	both := make([]byte, size)
	gf256.MulVec(both, m.u, m.v)
	if err := g.Multiplier.Reduce(both); err != nil {
		return err
	}
	gf256.Add(both, m.w)
	g.factors = [3][]byte{m.u, m.v, both}
	if g.Dealer.Open(outputs[0], Evaluator); g.self == Evaluator {
		g.outputMask, err = shamir.Opened(g.Link, g.self, g.job.Threshold, outputs[0])
	}
	return err
}

// maskGates carries masks through a circuit. It notes those at the inputs u and v of each
// AND gate, and gives the output the fresh mask from w.
type maskGates struct{ u, v, w []byte }

func (maskGates) Not(out, a []byte) { circuit.Flip(out, a) }

func (m maskGates) And(gates []circuit.And) error {
	for _, gate := range gates {
		at := gate.Index * len(gate.Out)
		copy(m.u[at:], gate.A)
		copy(m.v[at:], gate.B)
		copy(gate.Out, m.w[at:])
	}
	return nil
}

// product sets dst to this party's XOR share of factor·R_slot at one gate (step 2).
func (g *garbler) product(dst []byte, gate, factor, slot int) {
	copies := g.job.Copies
	gf256.MulBlocks(dst, g.factors[factor][gate*copies:][:copies], &g.offsets[slot])
	// Without the share of zero, the evaluator would learn the masks.
	g.zeros.Xor(dst)
}

// garbleWithoutKeys is the part of garblers t+1 to 2t. Shares travel down the line from party
// 2t to the evaluator, and each party adds its own (step 4). These parties have no pads to add,
// so they pass on the three products for each slot, not the four rows.
func (g *garbler) garbleWithoutKeys() error {
	plane := g.job.Copies * keySize
	share := make([]byte, plane)
	for gate := range g.job.Circuit.Ands() {
		sum, err := g.receive(3 * g.holders * plane)
		if err != nil {
			return err
		}
		for slot := range g.holders {
			for factor := range 3 {
				g.product(share, gate, factor, slot)
				xor(sum[(3*slot+factor)*plane:], share)
			}
		}
		g.Link.Send(g.self-1, link.Rows, sum)
	}
	return nil
}

// receive returns the sum so far for the next gate.
func (g *garbler) receive(size int) ([]byte, error) {
	if g.self == 2*g.job.Threshold {
		return make([]byte, size), nil
	}
	return g.Link.Recv(g.self+1, link.Rows, size)
}

// garbleAsHolder draws this holder's keys and carries them through the circuit.
func (g *garbler) garbleAsHolder() error {
	plane := g.job.Copies * keySize
	g.tweaks = g.job.tweaks(0, g.job.Copies)
	g.products, g.spread = make([]byte, 3*plane), make([]byte, plane)
	for at := 0; at < plane; at += keySize {
		copy(g.spread[at:], g.offset[:])
	}
	for side := range g.permuted {
		g.permuted[side] = [2][]byte{make([]byte, plane), make([]byte, plane)}
	}
	for range g.job.Free {
		keys := make([]byte, plane)
		g.Random.Fill(keys)
		g.inputKeys = append(g.inputKeys, keys)
	}
	_, err := g.job.Circuit.Run(g.job.withFixedInputs(g.inputKeys), g)
	return err
}

// Not leaves keys as they are: the mask flips instead.
func (*garbler) Not(out, a []byte) { copy(out, a) }

// And garbles gates as a holder.
func (g *garbler) And(gates []circuit.And) error {
	plane := g.job.Copies * keySize
	for _, gate := range gates {
		var rows, products []byte
		var err error
		if g.self == g.holders-1 {
			rows = make([]byte, 4*g.holders*plane)
			products, err = g.receive(3 * g.holders * plane)
		} else {
			rows, err = g.receive(4 * g.holders * plane)
		}
		if err != nil {
			return err
		}
		g.Random.Fill(gate.Out)
		g.addRows(rows, products, gate)
		if g.self == Evaluator {
			g.rows = append(g.rows, rows)
			g.gateKeys = append(g.gateKeys, append([]byte(nil), gate.Out...))
		} else {
			g.Link.Send(g.self-1, link.Rows, rows)
		}
	}
	return nil
}

// addRows adds this holder's share of one gate's rows (step 3). Over all parties, slot j of
// row (a, b) comes to
//
//	K_w^j ⊕ (λ_uλ_v ⊕ λ_w)·R_j ⊕ b·λ_u·R_j ⊕ a·λ_v·R_j ⊕ ab·R_j ⊕ pads.
//
// The last holder also brings in the products of the garblers without keys.
func (g *garbler) addRows(rows, others []byte, gate circuit.And) {
	plane := len(gate.Out)
	for side, keys := range [...][]byte{gate.A, gate.B} {
		zero, one := g.permuted[side][0], g.permuted[side][1]
		subtle.XORBytes(one, keys, g.spread)
		tccr.Permute(zero, keys)
		tccr.Permute(one, one)
	}
	u, v, w := g.products[:plane], g.products[plane:2*plane], g.products[2*plane:]
	for slot := range g.holders {
		for factor, dst := range [...][]byte{u, v, w} {
			g.product(dst, gate.Index, factor, slot)
		}
		if others != nil {
			xor(g.products, others[3*slot*plane:][:3*plane])
		}
		if slot == g.self {
			xor(w, gate.Out)
		}
		// In this order, each row differs from the one before by one product.
		for _, step := range [...]struct {
			a, b int
			add  []byte
		}{{0, 0, nil}, {0, 1, u}, {1, 1, v}, {1, 0, u}} {
			row := 2*step.a + step.b
			dst := rows[(4*slot+row)*plane:][:plane]
			xor(w, step.add)
			xor(dst, w)
			if row == 3 && slot == g.self {
				xor(dst, g.spread)
			}
			tccr.XorHash(dst, g.permuted[0][step.a], g.tweaks, 0, place(gate.Index, g.self, slot, 0)|uint64(row))
			tccr.XorHash(dst, g.permuted[1][step.b], g.tweaks, 0, place(gate.Index, g.self, slot, 1)|uint64(row))
		}
	}
}

// A pad's tweak never repeats. Its low word is the copy's run-wide number. Its high word is
// the pad's place, with the row in the two lowest bits.

// tweaks returns a block for each of count copies, with the low word set.
func (job Job) tweaks(first, count int) []byte {
	blocks := make([]byte, count*keySize)
	for i := range count {
		binary.LittleEndian.PutUint64(blocks[i*keySize:], job.Number*maxCopies+uint64(first+i))
	}
	return blocks
}

func place(gate, holder, slot, side int) uint64 {
	return tccr.DomainGarble | uint64(gate)<<24 | uint64(holder)<<16 | uint64(slot)<<8 | uint64(side)<<2
}

// withFixedInputs follows the free inputs with zeros for the others.
func (job Job) withFixedInputs(free [][]byte) [][]byte {
	inputs := append(make([][]byte, 0, job.Circuit.Inputs()), free...)
	zero := make([]byte, len(free[0]))
	for len(inputs) < cap(inputs) {
		inputs = append(inputs, zero)
	}
	return inputs
}

// xor adds src to the start of dst.
func xor(dst, src []byte) { gf256.Add(dst[:len(src)], src) }
