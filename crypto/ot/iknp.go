package ot

import (
	"crypto/subtle"
	"encoding/binary"
	"sync"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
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

// maxRows is the most 1-of-2 OTs that are made at once. It is a power of two.
const maxRows = batchSize * maxBits

var le = binary.LittleEndian

// positions holds the tweaks le64(i) || 0, for i below maxRows. XORed with a
// multiple of maxRows, they number a batch's OTs from that multiple on.
var positions = sync.OnceValue(func() []byte {
	tweaks := make([]byte, maxRows*keySize)
	for i := range maxRows {
		le.PutUint64(tweaks[i*keySize:], uint64(i))
	}
	return tweaks
})

// matrixSize is the length in bytes of a matrix of n rows, padded to whole tiles.
// A matrix travels column by column.
func matrixSize(n int) int {
	return (n + tileRows - 1) / tileRows * tileRows * keySize
}

type iknpReceiver struct {
	columns [2]*seeded
}

// extend writes U to matrix and returns each row's key, in w. The choices are one column.
func (r *iknpReceiver) extend(w *workspace, matrix, choices []byte, number uint64) []byte {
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

type iknpSender struct {
	secret  [keySize]byte // s
	columns *seeded
}

// extend reads U from matrix and returns each row's key 0 and key 1, in w.
func (s *iknpSender) extend(w *workspace, matrix []byte, number uint64) (keys [2][]byte) {
	size, height := len(matrix), len(matrix)/baseCount
	for j := range baseCount {
		q, u := w.columns[j*height:][:height], matrix[j*height:][:height]
		s.columns[j].Fill(q)
		gf256.MulAdd(q, u, bitAt(s.secret[:], j)) // times 0 or 1, without a branch
	}
	return bothKeys(w, size, &s.secret, number)
}

// bothKeys is the sender's step 3, for the first size bytes of Q in w.
func bothKeys(w *workspace, size int, secret *[keySize]byte, number uint64) (keys [2][]byte) {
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
	tccr.XorHash(keys, rows, positions()[:len(rows)], number, tccr.DomainExtension)
}
