package actors

import (
	"math"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
)

// alarm is the surprise at which a test fails. By Chernoff's bound, a fair count gets there with a
// chance below 2e^-35. The tests check under a million counts, so one run in 10^9 is a false alarm.
const alarm = 35

// surprise is n times the divergence of the rate k/n from p.
func surprise(k, n int, p float64) (sum float64) {
	for _, side := range [][2]float64{{float64(k), p}, {float64(n - k), 1 - p}} {
		if side[0] > 0 {
			sum += side[0] * math.Log(side[0]/(float64(n)*side[1]))
		}
	}
	return sum
}

// histogram counts the samples of each value.
type histogram []int

func (h histogram) total() (n int) {
	for _, k := range h {
		n += k
	}
	return n
}

func (h histogram) wantUniform(t *testing.T, name string) {
	t.Helper()
	n := h.total()
	for value, k := range h {
		if surprise(k, n, 1/float64(len(h))) > alarm {
			t.Errorf("leak: %s: %d of %d samples are %d, one of %d values", name, k, n, value, len(h))
			return
		}
	}
}

func (h histogram) wantLike(t *testing.T, other histogram, name string) {
	t.Helper()
	n, m := h.total(), other.total()
	for value, k := range h {
		if surprise(k, k+other[value], float64(n)/float64(n+m)) > alarm {
			t.Errorf("leak: %s: %d of %d samples are %d with one problem, and %d of %d with the other", name, k, n, value, other[value], m)
			return
		}
	}
}

// features holds, by name, samples that a coalition computed and that should be uniform.
//
// A mask that is used twice looks uniform each time, so each vector is also subtracted from the one
// before it, and from those at the same place in the group before and in the attempt before.
type features struct {
	counts  map[string]histogram
	attempt int
	vectors map[place][][]byte
	groups  map[place][2]uint64 // the newest group of a name, and the one before
}

type place struct {
	name    string
	attempt int
	group   uint64
}

func newFeatures() *features {
	return &features{counts: map[string]histogram{}, vectors: map[place][][]byte{}, groups: map[place][2]uint64{}}
}

// add takes a vector of samples below values.
func (f *features) add(name string, values int, group uint64, vector []byte) {
	vector = vector[:min(len(vector), 4096)]
	here, series := place{name, f.attempt, group}, place{name: name, attempt: f.attempt}
	if groups, ok := f.groups[series]; !ok {
		f.groups[series] = [2]uint64{group, math.MaxUint64}
	} else if groups[0] != group {
		f.groups[series] = [2]uint64{group, groups[0]}
	}
	index := len(f.vectors[here])
	f.count(name, values, vector, make([]byte, len(vector)))
	if index > 0 {
		f.count(name+", less the one before", values, vector, f.vectors[here][index-1])
	}
	if earlier := f.vectors[place{name, f.attempt, f.groups[series][1]}]; index < len(earlier) {
		f.count(name+", less the group before", values, vector, earlier[index])
	}
	if earlier := f.vectors[place{name, f.attempt - 1, group}]; index < len(earlier) {
		f.count(name+", less the attempt before", values, vector, earlier[index])
	}
	f.vectors[here] = append(f.vectors[here], vector)
}

func (f *features) count(name string, values int, a, b []byte) {
	if f.counts[name] == nil {
		f.counts[name] = make(histogram, values)
	}
	h := f.counts[name]
	for i := range min(len(a), len(b)) {
		if values == 256 {
			h[a[i]^b[i]]++
		} else {
			h[(int(a[i])+values-int(b[i]))%values]++
		}
	}
}

func (f *features) wantUniform(t *testing.T) {
	t.Helper()
	for name, h := range f.counts {
		h.wantUniform(t, name)
	}
}

// spansAllKeys reports whether the first 32 blocks span all 16 dimensions over GF(2^8).
// Uniform blocks fail to with a chance of 2^-136.
func spansAllKeys(blocks []byte) bool {
	var basis [16][]byte
	rank := 0
	for i := range 32 {
		block := append([]byte(nil), blocks[16*i:][:16]...)
		for at, pivot := range basis {
			if block[at] != 0 && pivot == nil {
				basis[at], rank = block, rank+1
				break
			} else if block[at] != 0 {
				gf256.MulAdd(block, pivot, gf256.Mul(block[at], gf256.Inv(pivot[at])))
			}
		}
	}
	return rank == 16
}
