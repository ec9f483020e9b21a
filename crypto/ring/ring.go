// Package ring encodes integers modulo S = 2^ℓ.
//
// Callers compute on uint64, which wraps at a multiple of S, and reduce when they encode.
package ring

// Ring is ℓ, from 1 to 64.
type Ring int

// Reduce returns x modulo S.
func (r Ring) Reduce(x uint64) uint64 { return x & (^uint64(0) >> (64 - uint(r))) }

// Size is the length in bytes of an encoded element.
func (r Ring) Size() int { return (int(r) + 7) / 8 }

// Put stores x modulo S as element i of buf.
func (r Ring) Put(buf []byte, i int, x uint64) {
	x = r.Reduce(x)
	size := r.Size()
	for b := range size {
		buf[i*size+b] = byte(x >> (8 * b))
	}
}

// Get returns element i of buf.
func (r Ring) Get(buf []byte, i int) (x uint64) {
	size := r.Size()
	for b := range size {
		x |= uint64(buf[i*size+b]) << (8 * b)
	}
	return x
}

// Encode returns the elements, reduced and end to end.
func (r Ring) Encode(xs []uint64) []byte {
	buf := make([]byte, len(xs)*r.Size())
	for i, x := range xs {
		r.Put(buf, i, x)
	}
	return buf
}

// Decode undoes Encode.
func (r Ring) Decode(buf []byte) []uint64 {
	xs := make([]uint64, len(buf)/r.Size())
	r.AddTo(xs, buf)
	return xs
}

// AddTo adds the elements of buf to sums.
func (r Ring) AddTo(sums []uint64, buf []byte) {
	for i := range sums {
		sums[i] += r.Get(buf, i)
	}
}

// Bits returns ℓ vectors, lowest bit first. Byte i of vector b is bit b of xs[i].
func (r Ring) Bits(xs []uint64) [][]byte {
	flat := make([]byte, int(r)*len(xs))
	bits := make([][]byte, r)
	for b := range bits {
		vector := flat[b*len(xs):][:len(xs)]
		for i, x := range xs {
			vector[i] = byte(x>>b) & 1
		}
		bits[b] = vector
	}
	return bits
}
