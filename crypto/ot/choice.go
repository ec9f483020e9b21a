package ot

import (
	"encoding/binary"
	"sync"

	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/binaryot"
)

// 1-of-d OTs from 1-of-2 OTs. In a batch of n, bit b of OT j's choice is the choice
// in IKNP's row b·n + j. With k_b[0] and k_b[1] the keys of that row,
//
//	K_i = XOR over b of H(k_b[bit b of i], (number + j, b, i)).
//
// Any i other than the choice differs from it in some bit, and so takes a key that
// the receiver lacks, under a tweak that is used for nothing else.

// batchSize is how many 1-of-d OTs are made at once, so that the work stays in the
// cache. It is a multiple of 64, so only a call's last batch is padded.
// Each batch uses up binaryot.MaxRows numbers, however few it needs.
const batchSize = binaryot.MaxRows / maxBits

var le = binary.LittleEndian

// A workspace is the scratch memory of one batch.
type workspace struct {
	binaryot.Workspace
	blocks [batchSize * keySize]byte
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// choiceTweak is a tweak's high word for bit b, with its low 16 bits left for i.
func choiceTweak(b int) uint64 { return tccr.DomainChoice | uint64(b)<<maxBits }

// batch writes IKNP's message to matrix, and K_c for each choice to out, which is zero.
func (r *Receiver) batch(w *workspace, out, matrix []byte, choices []int, depth int) {
	column := w.Choices[:len(matrix)/(8*keySize)]
	packChoices(column, choices, depth)
	keys := r.iknp.Extend(&w.Workspace, matrix, column, r.number)
	tccr.Permute(keys, keys)

	size := len(out)
	tweaks := w.blocks[:size]
	for j, c := range choices {
		le.PutUint64(tweaks[j*keySize:], uint64(j))
		le.PutUint64(tweaks[j*keySize+8:], uint64(c))
	}
	for b := range depth {
		tccr.XorHash(out, keys[b*size:][:size], tweaks, r.number, choiceTweak(b))
	}
	r.number += binaryot.MaxRows
}

// packChoices sets bit b·len(choices) + j of column to bit b of choices[j], and the rest to 0.
func packChoices(column []byte, choices []int, depth int) {
	clear(column)
	var word uint64
	var row uint
	for b := range uint(depth) {
		for _, c := range choices {
			word |= uint64(c) >> (b % 64) & 1 << (row % 64)
			if row++; row%64 == 0 {
				le.PutUint64(column[row/8-8:], word)
				word = 0
			}
		}
	}
	if row%64 != 0 {
		le.PutUint64(column[row/64*8:], word)
	}
}

// batch reads IKNP's message from matrix, and writes the d keys of each OT to out.
func (s *Sender) batch(w *workspace, out, matrix []byte, d int) {
	keys := s.iknp.Extend(&w.Workspace, matrix, s.number)
	tccr.Permute(keys[0], keys[0])
	tccr.Permute(keys[1], keys[1])

	size := len(out) / d
	sums, tweaks := w.blocks[:size], binaryot.Positions()[:size]
	for i := range d {
		clear(sums)
		for b := range choiceBits(d) {
			tccr.XorHash(sums, keys[i>>b&1][b*size:][:size], tweaks, s.number, choiceTweak(b)|uint64(i))
		}
		for at := 0; at < size; at += keySize {
			*(*[keySize]byte)(out[at*d+i*keySize:]) = [keySize]byte(sums[at:])
		}
	}
	s.number += binaryot.MaxRows
}
