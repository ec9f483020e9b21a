package gf256

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

var pathNames = [...]string{portable: "portable", avx2: "avx2", gfni: "gfni"}

// schoolbook multiplies two polynomials, then takes the remainder by long division.
func schoolbook(a, b byte) byte {
	product := 0
	for i := range 8 {
		product ^= int(a) << i * int(b>>i&1)
	}
	for i := 14; i >= 8; i-- {
		product ^= 0x11b << (i - 8) * (product >> i & 1)
	}
	return byte(product)
}

func TestScalars(t *testing.T) {
	if Mul(0x57, 0x83) != 0xc1 || Mul(0x57, 0x13) != 0xfe {
		t.Error("the examples in FIPS 197, section 4.2, do not hold")
	}
	for i := range 1 << 16 {
		if a, b := byte(i), byte(i>>8); Mul(a, b) != schoolbook(a, b) {
			t.Fatalf("Mul(%#x, %#x) = %#x", a, b, Mul(a, b))
		}
	}
	for a := byte(1); a != 0; a++ {
		if Mul(a, Inv(a)) != 1 {
			t.Errorf("Inv(%#x) = %#x", a, Inv(a))
		}
	}
	if Inv(0) != 0 {
		t.Errorf("Inv(0) = %#x", Inv(0))
	}
}

// Each kernel comes with the value it must give to byte i of dst. The input a is
// as long as dst, and b is at least that long and at least one block.
var kernels = []struct {
	name    string
	unit    int // lengths are multiples of this
	inPlace bool
	run     func(p path, dst, a, b []byte)
	want    func(i int, dst, a, b []byte) byte
}{
	{
		"Add", 1, true,
		func(p path, dst, a, _ []byte) { p.add(dst, a) },
		func(i int, dst, a, _ []byte) byte { return dst[i] ^ a[i] },
	}, {
		"MulAdd", 1, true,
		func(p path, dst, a, b []byte) { p.mulAdd(dst, a, b[0]) },
		func(i int, dst, a, b []byte) byte { return dst[i] ^ Mul(a[i], b[0]) },
	}, {
		"MulVec", 1, true,
		func(p path, dst, a, b []byte) { p.mulVec(dst, a, b[:len(a)]) },
		func(i int, _, a, b []byte) byte { return Mul(a[i], b[i]) },
	}, {
		"MulBlocks", 16, false,
		func(p path, dst, a, b []byte) { p.mulBlocks(dst, a[:len(a)/16], (*[16]byte)(b)) },
		func(i int, _, a, b []byte) byte { return Mul(a[i/16], b[i%16]) },
	},
}

// check runs every path of kernel k on buffer[at:at+len(a)]. It compares the whole
// buffer, so a write outside that range fails too.
func check(t *testing.T, k int, buffer []byte, at int, a, b []byte) {
	t.Helper()
	kernel, want := kernels[k], bytes.Clone(buffer)
	for i := range a {
		want[at+i] = kernel.want(i, buffer[at:], a, b)
	}
	for p := portable; p <= fastest; p++ {
		got := bytes.Clone(buffer)
		dst, a := got[at:at+len(a)], a
		if len(a) > 0 && &a[0] == &buffer[at] {
			a = dst
		}
		kernel.run(p, dst, a, b)
		if !bytes.Equal(got, want) {
			t.Fatalf("%s/%s is wrong on %d bytes at offset %d", kernel.name, pathNames[p], len(a), at)
		}
	}
}

func TestEveryLengthAndAlignment(t *testing.T) {
	t.Log("paths:", pathNames[:fastest+1])
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	const room = 400
	noise := make([]byte, 3*room)
	for k, kernel := range kernels {
		for n := 0; n <= 272; n += kernel.unit {
			_, _ = source.Read(noise)
			for at := range 64 {
				a, b := noise[room+random.IntN(64):][:n], noise[2*room+random.IntN(64):]
				check(t, k, noise[:room], at, a, b)
				if kernel.inPlace {
					check(t, k, noise[:room], at, noise[at:at+n], b)
				}
			}
		}
	}
}

func TestEveryPairOfOperands(t *testing.T) {
	for k, kernel := range kernels {
		a := make([]byte, 256*kernel.unit)
		for i := range a {
			a[i] = byte(i)
		}
		for c := range 256 {
			check(t, k, make([]byte, len(a)), 0, a, bytes.Repeat([]byte{byte(c)}, len(a)))
		}
	}
}

func TestExportedKernels(t *testing.T) {
	var got [32]byte
	allocations := testing.AllocsPerRun(10, func() {
		var dst [32]byte
		MulBlocks(dst[:], []byte{1, 0x83}, &[16]byte{0x57})
		MulVec(dst[:1], []byte{0x13}, dst[:1])
		MulAdd(dst[1:2], []byte{2}, 3)
		got = dst
	})
	if want := [32]byte{0: 0xfe, 1: 6, 16: 0xc1}; got != want || allocations != 0 {
		t.Errorf("got %x with %v allocations, want %x with none", got, allocations, want)
	}
}

func TestBadLengthsPanic(t *testing.T) {
	panics := func(call func()) (did bool) {
		defer func() { did = recover() != nil }()
		call()
		return false
	}
	b := make([]byte, 32)
	for i, call := range []func(){
		func() { MulAdd(b, b[1:], 1) },
		func() { MulVec(b, b[1:], b) },
		func() { MulVec(b, b, b[1:]) },
		func() { MulBlocks(b, []byte{1}, new([16]byte)) },
	} {
		if !panics(call) {
			t.Errorf("call %d did not panic", i)
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, kernel := range kernels {
		for p := portable; p <= fastest; p++ {
			for _, n := range []int{64, 208, 8 << 10, 48 << 10} {
				b.Run(fmt.Sprintf("%s/%s/%d", kernel.name, pathNames[p], n), func(b *testing.B) {
					dst, x, y := make([]byte, n), make([]byte, n), make([]byte, n)
					b.SetBytes(int64(n))
					for b.Loop() {
						kernel.run(p, dst, x, y)
					}
				})
			}
		}
	}
}
