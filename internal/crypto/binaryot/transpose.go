package binaryot

// tileRows is the side of the square tiles that transpose works on.
const tileRows = 64

// transpose turns a bit matrix stored as baseCount columns into one stored as rows.
// Bits count as in bitAt. The number of rows is a multiple of tileRows.
func transpose(rows, columns []byte) {
	height := len(columns) / baseCount
	var left, right [tileRows]uint64
	for at := 0; at < height; at += 8 {
		for j := range tileRows {
			left[j] = le.Uint64(columns[j*height+at:])
			right[j] = le.Uint64(columns[(tileRows+j)*height+at:])
		}
		transposeTile(&left)
		transposeTile(&right)
		out := (*[tileRows * keySize]byte)(rows[8*at*keySize:])
		for i := range tileRows {
			le.PutUint64(out[i*keySize:], left[i])
			le.PutUint64(out[i*keySize+8:], right[i])
		}
	}
}

// transposeTile is Eklundh's method: in every square of side 64, 32, ..., 2 it swaps
// the two quarters off the diagonal. Each loop does three sizes on eight words,
// which fit in registers.
func transposeTile(t *[tileRows]uint64) {
	for i := range 8 {
		a, b, c, d, e, f, g, h := t[i], t[i+8], t[i+16], t[i+24], t[i+32], t[i+40], t[i+48], t[i+56]
		a, e, b, f = swap(a, e, b, f, 32, 0x00000000ffffffff)
		c, g, d, h = swap(c, g, d, h, 32, 0x00000000ffffffff)
		a, c, b, d = swap(a, c, b, d, 16, 0x0000ffff0000ffff)
		e, g, f, h = swap(e, g, f, h, 16, 0x0000ffff0000ffff)
		t[i], t[i+8], t[i+16], t[i+24] = swap(a, b, c, d, 8, 0x00ff00ff00ff00ff)
		t[i+32], t[i+40], t[i+48], t[i+56] = swap(e, f, g, h, 8, 0x00ff00ff00ff00ff)
	}
	for i := range 8 {
		u := (*[8]uint64)(t[8*i:])
		a, e, b, f := swap(u[0], u[4], u[1], u[5], 4, 0x0f0f0f0f0f0f0f0f)
		c, g, d, h := swap(u[2], u[6], u[3], u[7], 4, 0x0f0f0f0f0f0f0f0f)
		a, c, b, d = swap(a, c, b, d, 2, 0x3333333333333333)
		e, g, f, h = swap(e, g, f, h, 2, 0x3333333333333333)
		u[0], u[1], u[2], u[3] = swap(a, b, c, d, 1, 0x5555555555555555)
		u[4], u[5], u[6], u[7] = swap(e, f, g, h, 1, 0x5555555555555555)
	}
}

// swap trades the bits of b under mask for the bits of a that lie shift places
// higher, and does the same for d and c.
func swap(a, b, c, d uint64, shift uint, mask uint64) (_, _, _, _ uint64) {
	x, y := (a>>shift^b)&mask, (c>>shift^d)&mask
	return a ^ x<<shift, b ^ x, c ^ y<<shift, d ^ y
}
