package vector

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
)

// Each kernel and its portable twin must equal the definition, and leave the bytes around dst alone.
func TestKernelsEqualTheirDefinitions(t *testing.T) {
	hasWide, hasAVX2 := wide, avx2
	defer func() { wide, avx2 = hasWide, hasAVX2 }()
	for _, allowed := range [][2]bool{{true, true}, {false, true}, {false, false}} {
		wide, avx2 = hasWide && allowed[0], hasAVX2 && allowed[1]
		checkKernels(t)
	}
}

func checkKernels(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	draw := func(size int) []byte {
		b := make([]byte, size)
		_, _ = source.Read(b)
		return b
	}
	for _, size := range []int{1, 2, 7, 8, 15, 16, 31, 32, 33, 63, 64, 65, 97, 128, 129, 159, 160, 200, 511, 512, 513, 1024, 1601} {
		check := func(name string, want func(i int) byte, kernels ...func(dst []byte)) {
			for k, kernel := range kernels {
				got := draw(size + 140)
				expected := bytes.Clone(got)
				for i := range size {
					expected[70+i] = want(i)
				}
				if kernel(got[70:][:size]); !bytes.Equal(got, expected) {
					t.Errorf("%s, kernel %d, is wrong for %d bytes", name, k, size)
				}
			}
		}
		x, y := draw(size), draw(size)
		check("Xor", func(i int) byte { return x[i] ^ y[i] },
			func(dst []byte) { Xor(dst, x, y) }, func(dst []byte) { copy(dst, x); Xor(dst, dst, y) })
		check("Fill", func(int) byte { return x[0] },
			func(dst []byte) { Fill(dst, x[0]) }, func(dst []byte) { fillPortable(dst, x[0]) })
		for _, rows := range []int{0, 1, 2, 7, 70} {
			factors, a, b := draw(rows), draw(rows*size), draw(rows*size)
			sum := func(i int, factor func(row int) byte) (s byte) {
				for row := range rows {
					s ^= gf256.Mul(factor(row), b[row*size+i])
				}
				return s
			}
			combined := func(i int) byte { return sum(i, func(row int) byte { return factors[row] }) }
			for _, combine := range []func(dst, base, factors, rows []byte){Combine, combinePortable} {
				check("Combine", combined, func(dst []byte) { combine(dst, nil, factors, b) })
				check("Combine with a base", func(i int) byte { return x[i] ^ combined(i) },
					func(dst []byte) { combine(dst, x, factors, b) }, func(dst []byte) { copy(dst, x); combine(dst, dst, factors, b) })
			}
			check("Dot", func(i int) byte { return sum(i, func(row int) byte { return a[row*size+i] }) },
				func(dst []byte) { Dot(dst, a, b) }, func(dst []byte) { dotPortable(dst, a, b) })
		}
		for _, scatter := range []int{1, 5, 14, 20, 64, 70, 1000} {
			src, index := draw(size+scatter), make([]int32, size)
			for i := range index {
				index[i] = int32(i/3 + random.IntN(scatter))
			}
			check("Shuffle", func(i int) byte { return src[index[i]] },
				func(dst []byte) { NewShuffle(index).Apply(dst, src) }, func(dst []byte) { Gather(dst, src, index) })
		}
	}
}
