package binaryot

import (
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
)

// The IKNP extension. Its bit matrices have a row for each 1-of-2 OT and a column
// for each base OT. The receiver has a choice bit r_i for each row and both streams
// of each column. The sender has a secret row s and stream s_j of column j.
//
//  1. Column j of T is the receiver's stream 0. It sends U, whose column j is that
//     of T, XOR stream 1, XOR r.
//  2. Column j of Q is the sender's stream, XOR s_j times that of U.
//     So row i of Q is q_i = t_i ⊕ r_i·s.
//  3. The sender's keys are H(q_i, i) and H(q_i ⊕ s, i). The receiver's is H(t_i, i).

var le = binary.LittleEndian

// Positions returns the tweaks le64(i) || 0, for i below MaxRows. XORed with a
// multiple of MaxRows, they number a batch's OTs from that multiple on.
var Positions = sync.OnceValue(func() []byte {
	tweaks := make([]byte, MaxRows*keySize)
	for i := range MaxRows {
		le.PutUint64(tweaks[i*keySize:], uint64(i))
	}
	return tweaks
})

// MatrixSize is the length in bytes of a matrix of n rows, padded to whole tiles.
// A matrix travels column by column.
func MatrixSize(n int) int {
	return (n + tileRows - 1) / tileRows * tileRows * keySize
}

// A Receiver is IKNP's choosing end. It is not safe for concurrent use.
type Receiver struct {
	base    *baseSender // nil once the answer is accepted
	columns [2]*seeded
}

// NewReceiver starts a pair and returns the offer for [NewSender].
func NewReceiver(random *prg.Stream) (r Receiver, offer []byte) {
	r.base, offer = newBaseSender(random)
	return r, offer
}

// Accept returns the envelopes for [Sender.Open], once. After an error the receiver is unchanged.
func (r *Receiver) Accept(answer []byte) (envelopes []byte, err error) {
	if envelopes, err = r.base.seal(answer); err != nil {
		return nil, err
	}
	r.columns = [2]*seeded{newSeeded(&r.base.seeds[0]), newSeeded(&r.base.seeds[1])}
	r.base = nil
	return envelopes, nil
}

// Ready reports whether an answer was accepted.
func (r *Receiver) Ready() bool { return r.base == nil }

// Extend writes U to matrix and returns each row's key, in w. The choices are one column.
// number is that of the first row: a multiple of MaxRows that is used once.
func (r *Receiver) Extend(w *Workspace, matrix, choices []byte, number uint64) []byte {
	size, height := len(matrix), len(choices)
	for j := range baseCount {
		t, u := w.columns[j*height:][:height], matrix[j*height:][:height]
		r.columns[0][j].Fill(t)
		subtle.XORBytes(u, t, choices)
		r.columns[1][j].Xor(u)
	}
	rows, keys := w.rows[0][:size], w.keys[0][:size]
	transpose(rows, w.columns[:size])
	hashRows(keys, rows, number)
	return keys
}

// A Sender is IKNP's end that has both keys. It is not safe for concurrent use.
type Sender struct {
	base    *baseChooser  // nil once the envelopes have come
	secret  [keySize]byte // s
	columns *seeded
}

// NewSender joins the pair that offer starts and returns the answer for [Receiver.Accept].
// It draws s from secret, and the base OTs' scalars from random.
func NewSender(secret, random *prg.Stream, offer []byte) (s Sender, answer []byte, err error) {
	secret.Fill(s.secret[:])
	s.base, answer, err = newBaseChooser(random, &s.secret, offer)
	return s, answer, err
}

// Open completes the setup, once. The envelopes have EnvelopesSize bytes.
func (s *Sender) Open(envelopes []byte) { s.columns, s.base = s.base.open(envelopes), nil }

// Ready reports whether the envelopes were opened.
func (s *Sender) Ready() bool { return s.base == nil }

// Extend reads U from matrix and returns each row's key 0 and key 1, in w.
func (s *Sender) Extend(w *Workspace, matrix []byte, number uint64) (keys [2][]byte) {
	size, height := len(matrix), len(matrix)/baseCount
	for j := range baseCount {
		q, u := w.columns[j*height:][:height], matrix[j*height:][:height]
		s.columns[j].Fill(q)
		gf256.MulAdd(q, u, bitAt(s.secret[:], j)) // times 0 or 1, without a branch
	}
	return bothKeys(w, size, &s.secret, number)
}

// bothKeys is the sender's step 3, for the first size bytes of Q in w.
func bothKeys(w *Workspace, size int, secret *[keySize]byte, number uint64) (keys [2][]byte) {
	rows, flipped := w.rows[0][:size], w.rows[1][:size]
	transpose(rows, w.columns[:size])
	for n := copy(flipped, secret[:]); n < size; {
		n += copy(flipped[n:], flipped[:n]) // s in every row
	}
	subtle.XORBytes(flipped, flipped, rows)
	for v := range keys {
		keys[v] = w.keys[v][:size]
		hashRows(keys[v], w.rows[v][:size], number)
	}
	return keys
}

// hashRows sets keys[i] = H(rows[i], number + i), and destroys rows.
func hashRows(keys, rows []byte, number uint64) {
	clear(keys)
	tccr.Permute(rows, rows)
	tccr.XorHash(keys, rows, Positions()[:len(rows)], number, tccr.DomainExtension)
}

// Format prints a placeholder in place of the receiver's state.
func (Receiver) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "binaryot.Receiver(redacted)") }

// Format prints a placeholder in place of the sender's state.
func (Sender) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "binaryot.Sender(redacted)") }
