// Package vector has the inner loops of the engine on secret bits, on vectors over GF(2^8).
// Each is one pass in AVX-512 or AVX2 where the processor has those, and has a portable twin.
//
// # Security
//
// Every byte of a vector or factor may be secret. Branches and addresses depend only on lengths,
// and on a Shuffle's index, which must be public.
package vector

import (
	"crypto/subtle"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
)

// Xor sets dst = a + b. An input is dst itself, or does not overlap it.
func Xor(dst, a, b []byte) {
	if len(a) != len(dst) || len(b) != len(dst) {
		panic("vector: Xor needs slices of one length")
	}
	switch {
	case wide:
		xorWide(dst, a, b)
	case avx2:
		xorAVX2(dst, a, b)
	default:
		subtle.XORBytes(dst, a, b)
	}
}

// Fill sets every byte of dst to value.
func Fill(dst []byte, value byte) {
	if wide {
		fillWide(dst, value)
	} else {
		fillPortable(dst, value)
	}
}

func fillPortable(dst []byte, value byte) {
	done := min(len(dst), 16)
	for i := range done {
		dst[i] = value
	}
	for done < len(dst) {
		done += copy(dst[done:], dst[:done])
	}
}

// Combine sets dst = base + Σ factors[i]·(row i). The rows are as long as dst, lie end to end and
// do not overlap it. base is nil for zeros, or dst itself, or does not overlap it.
func Combine(dst, base, factors, rows []byte) {
	if base != nil && len(base) != len(dst) || len(rows) != len(factors)*len(dst) {
		panic("vector: Combine's slices do not fit")
	}
	switch {
	case wide:
		combineWide(dst, base, factors, rows)
	case avx2:
		combineInAVX2(dst, base, factors, rows)
	default:
		combinePortable(dst, base, factors, rows)
	}
}

func combinePortable(dst, base, factors, rows []byte) {
	clear(dst[copy(dst, base):])
	for i, factor := range factors {
		gf256.MulAdd(dst, rows[i*len(dst):][:len(dst)], factor)
	}
}

// Dot sets dst = Σ (row i of a)·(row i of b), place by place. The rows are as in Combine.
func Dot(dst, a, b []byte) {
	if len(dst) == 0 || len(a) != len(b) || len(a) != len(dst) && len(a)%len(dst) != 0 {
		panic("vector: Dot's slices do not fit")
	}
	switch {
	case len(a) == len(dst):
		gf256.MulVec(dst, a, b)
	case wide:
		dotWide(dst, a, b)
	default:
		dotPortable(dst, a, b)
	}
}

func dotPortable(dst, a, b []byte) {
	var buffer [1024]byte
	clear(dst)
	for at, place := 0, 0; at < len(a); at += len(buffer) {
		terms := buffer[:min(len(buffer), len(a)-at)]
		gf256.MulVec(terms, a[at:][:len(terms)], b[at:][:len(terms)])
		for len(terms) > 0 {
			n := min(len(dst)-place, len(terms))
			Xor(dst[place:][:n], dst[place:][:n], terms[:n])
			if terms, place = terms[n:], place+n; place == len(dst) {
				place = 0
			}
		}
	}
}
