package binaryot

import (
	"crypto/subtle"
	"fmt"
	"io"
	"sync"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// SoftSpokenOT (Roy, Crypto 2022), semi-honest, with k = 4 and the repetition code. It makes random
// 1-of-2 OTs for 31 bits each, where IKNP sends 128. The sender's secret row s is 32 groups Δ of 4 bits.
//
//  1. For each group the receiver has 16 streams r_x, and the sender all but r_Δ: see tree.go.
//  2. The receiver sums u = Σ r_x, and for each bit b, v_b = Σ x_b·r_x. The sender sums
//     w_b = Σ (x⊕Δ)_b·r_x, which has no need of r_Δ and equals v_b ⊕ Δ_b·u. This is the small-field VOLE.
//  3. The choices are the first group's u. For each other group the receiver sends its u XOR the
//     choices, which r_Δ hides, and the sender adds Δ_b times that to w_b.
//  4. The v_b are now the columns of IKNP's T, and the w_b those of Q. Keys follow as in its step 3.

// A SoftReceiver is the choosing end of random 1-of-2 OTs. It is not safe for concurrent use.
type SoftReceiver struct {
	leaves [groupCount]leaves
	number uint64 // of the next batch's first OT
}

// A SoftSender is the end that has both keys. It is not safe for concurrent use.
type SoftSender struct {
	secret [keySize]byte // s
	leaves [groupCount]leaves
	number uint64 // of the next batch's first OT
}

// The sizes in bytes of the three messages that set up a pair.
const (
	SoftOfferSize  = pointSize
	SoftAnswerSize = groupCount * pointSize
	SoftTreesSize  = EnvelopesSize
)

var workspaces = sync.Pool{New: func() any { return new(Workspace) }}

// SoftSize is the length in bytes of the message for count OTs.
func SoftSize(count int) int { return MatrixSize(count) / baseCount * (groupCount - 1) }

// OfferSoft starts a pair. The offer goes to [AnswerSoft], and its answer to accept, once.
func OfferSoft(random *prg.Stream) (offer []byte, accept func(answer []byte) (r *SoftReceiver, trees []byte, err error)) {
	base, offer := newBaseSender(random)
	r, trees := new(SoftReceiver), new([groupCount]tree)
	for g := range trees {
		trees[g].grow(random)
		r.leaves[g] = trees[g].leaves(0)
	}
	return offer, func(answer []byte) (*SoftReceiver, []byte, error) {
		envelopes, err := base.sealEach(answer, func(g, c int) [envelopeSize]byte { return trees[g].without(c) })
		if err != nil {
			return nil, nil, fmt.Errorf("ot: answer: %w", err)
		}
		return r, envelopes, nil
	}
}

// AnswerSoft joins the pair that offer starts. The receiver's trees go to finish, once.
func AnswerSoft(random *prg.Stream, offer []byte) (answer []byte, finish func(trees []byte) (*SoftSender, error), err error) {
	s := new(SoftSender)
	random.Fill(s.secret[:])
	base, answer, err := newBaseChooser(random, &s.secret, offer)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: offer: %w", err)
	}
	return answer, func(trees []byte) (*SoftSender, error) {
		if len(trees) != SoftTreesSize {
			return nil, fmt.Errorf("ot: the trees have %d bytes, not %d", len(trees), SoftTreesSize)
		}
		siblings := base.unseal(trees)
		for g, delta := range base.choices {
			s.leaves[g] = regrow(siblings[g*envelopeSize:][:envelopeSize], delta).leaves(1)
		}
		return s, nil
	}, nil
}

// Extend makes count OTs, a multiple of 8, and returns the message for [SoftSender.Extend]. It gives
// use each batch, from OT number first on: a bit for each choice, and 16 bytes for each chosen key.
// Those last until use returns.
func (r *SoftReceiver) Extend(count int, use func(first int, choices, keys []byte)) (message []byte) {
	w := workspaces.Get().(*Workspace)
	defer workspaces.Put(w)
	message = make([]byte, 0, SoftSize(count))
	for first := 0; first < count; first += MaxRows {
		n := min(MaxRows, count-first)
		size := MatrixSize(n)
		height := size / baseCount
		choices := w.Choices[:height]
		for g := range r.leaves {
			u := r.leaves[g].sum(w.columns[g*groupBits*height:], w.rows[0][:], height)
			if g == 0 {
				copy(choices, u)
				continue
			}
			subtle.XORBytes(u, u, choices)
			message = append(message, u...)
		}
		rows, keys := w.rows[0][:size], w.keys[0][:size]
		transpose(rows, w.columns[:size])
		hashRows(keys, rows, r.number)
		r.number += MaxRows
		use(first, choices[:n/8], keys[:n*keySize])
	}
	return message
}

// Extend is the other side of [SoftReceiver.Extend], whose messages it must see in order.
func (s *SoftSender) Extend(count int, message []byte, use func(first int, keys [2][]byte)) error {
	if len(message) != SoftSize(count) {
		return fmt.Errorf("ot: the message has %d bytes, but %d transfers take %d", len(message), count, SoftSize(count))
	}
	w := workspaces.Get().(*Workspace)
	defer workspaces.Put(w)
	for first := 0; first < count; first += MaxRows {
		n := min(MaxRows, count-first)
		size := MatrixSize(n)
		height := size / baseCount
		for g := range s.leaves {
			s.leaves[g].sum(w.columns[g*groupBits*height:], w.rows[0][:], height)
			if g == 0 {
				continue
			}
			for j := g * groupBits; j < (g+1)*groupBits; j++ {
				gf256.MulAdd(w.columns[j*height:][:height], message[:height], bitAt(s.secret[:], j)) // times 0 or 1, without a branch
			}
			message = message[height:]
		}
		keys := bothKeys(w, size, &s.secret, s.number)
		s.number += MaxRows
		use(first, [2][]byte{keys[0][:n*keySize], keys[1][:n*keySize]})
	}
	return nil
}

// sum is step 2. It takes height bytes of each stream, writes the group's columns, and returns u, in scratch.
func (l *leaves) sum(columns, scratch []byte, height int) (u []byte) {
	u = scratch[:groupChoices*height]
	for x, stream := range l {
		if r := u[x*height:][:height]; stream == nil {
			clear(r)
		} else {
			stream.Fill(r)
		}
	}
	for b := groupBits - 1; b >= 0; b-- {
		// The upper half has bit b set. Adding it to the lower half takes that bit out of x.
		upper := u[len(u)/2:]
		u = u[:len(upper)]
		gf256.Add(u, upper)
		for ; len(upper) > height; upper = upper[:len(upper)/2] {
			gf256.Add(upper[:len(upper)/2], upper[len(upper)/2:])
		}
		copy(columns[b*height:], upper)
	}
	return u
}

// Format prints a placeholder in place of the receiver's state.
func (*SoftReceiver) Format(f fmt.State, _ rune) {
	_, _ = io.WriteString(f, "binaryot.SoftReceiver(redacted)")
}

// Format prints a placeholder in place of the sender's state.
func (*SoftSender) Format(f fmt.State, _ rune) {
	_, _ = io.WriteString(f, "binaryot.SoftSender(redacted)")
}
