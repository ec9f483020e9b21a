package aes128

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"testing"
)

var pathNames = [...]string{portable: "portable", aesni: "aesni", vaes: "vaes"}

// eachPath runs test on every path, skipping those that this build or processor lacks.
func eachPath(t *testing.T, test func(*testing.T, path)) {
	t.Helper()
	for p, name := range pathNames {
		t.Run(name, func(t *testing.T) {
			if path(p) > fastest {
				t.Skip("not available here")
			}
			test(t, path(p))
		})
	}
}

func unhex(s string) []byte {
	b, err := hex.DecodeString(s)
	if err != nil {
		panic(err)
	}
	return b
}

func TestPublishedVectors(t *testing.T) {
	const key38A = "2b7e151628aed2a6abf7158809cf4f3c"
	const plain38A = "6bc1bee22e409f96e93d7e117393172a" + "ae2d8a571e03ac9c9eb76fac45af8e51" +
		"30c81c46a35ce411e5fbc1191a0a52ef" + "f69f2445df4f9b17ad2b417be66c3710"
	vectors := []struct{ name, key, plain, cipher string }{
		{"FIPS 197 B", key38A, "3243f6a8885a308d313198a2e0370734", "3925841d02dc09fbdc118597196a0b32"},
		{"FIPS 197 C.1", "000102030405060708090a0b0c0d0e0f", "00112233445566778899aabbccddeeff", "69c4e0d86a7b0430d8cdb78070b4c55a"},
		{"SP 800-38A F.1.1", key38A, plain38A, "3ad77bb40d7a3660a89ecaf32466ef97" + "f5d3d58503b9699de785895a96fdbaaf" +
			"43b1cd7f598ece23881b00e3ed030688" + "7b0c785e27e8ad3f8223207104725dd4"},
	}
	eachPath(t, func(t *testing.T, p path) {
		for _, v := range vectors {
			k := newKey([BlockSize]byte(unhex(v.key)), p)
			got := bytes.Repeat(unhex(v.plain), 37) // enough to reach every loop
			k.Encrypt(got, got)
			if !bytes.Equal(got, bytes.Repeat(unhex(v.cipher), 37)) {
				t.Errorf("%s: wrong ciphertext", v.name)
			}
		}
		// F.5.1 counts big-endian, so only its first block is also ours.
		k := newKey([BlockSize]byte(unhex(key38A)), p)
		got := unhex(plain38A)[:BlockSize]
		k.XorCounter(got, 0xf7f6f5f4f3f2f1f0, 0xfffefdfcfbfaf9f8)
		if !bytes.Equal(got, unhex("874d6191b620e3261bef6864990db6ce")) {
			t.Error("SP 800-38A F.5.1: wrong ciphertext")
		}
	})
}

var kernels = []struct {
	name string
	unit int // lengths are multiples of this
	run  func(k *Key, dst, x, y []byte, lo, hi uint64)
}{
	{"Encrypt", BlockSize, func(k *Key, dst, x, _ []byte, _, _ uint64) { k.Encrypt(dst, x) }},
	{"XorCounter", 1, func(k *Key, dst, _, _ []byte, lo, hi uint64) { k.XorCounter(dst, lo, hi) }},
	{"FillCounter", 1, func(k *Key, dst, _, _ []byte, lo, hi uint64) { k.FillCounter(dst, lo, hi) }},
	{"XorHash", BlockSize, (*Key).XorHash},
}

// Whole buffers are compared, so a write outside dst fails too.
func TestAssemblyMatchesTwin(t *testing.T) {
	const longest = 1200
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	noise := make([]byte, 3*(longest+128))
	_, _ = source.Read(noise)
	before, x, y := noise[:longest+128], noise[longest+128:], noise[2*(longest+128):]
	got, want := bytes.Clone(before), bytes.Clone(before)
	eachPath(t, func(t *testing.T, p path) {
		if p == portable {
			t.Skip("this is the twin")
		}
		for _, kernel := range kernels {
			for n := 0; n <= longest; n += kernel.unit {
				key := [BlockSize]byte(noise[n:])
				k, twin := newKey(key, p), newKey(key, portable)
				for at := range 64 {
					lo, hi := random.Uint64(), random.Uint64()
					if at%4 == 0 {
						lo = -random.Uint64N(80) // the counter wraps
					}
					x, y := x[random.IntN(64):][:n], y[random.IntN(64):][:n]
					copy(got, before)
					copy(want, before)
					kernel.run(&twin, want[at:at+n], x, y, lo, hi)
					kernel.run(&k, got[at:at+n], x, y, lo, hi)
					if !bytes.Equal(got, want) {
						t.Fatalf("%s differs on %d bytes at offset %d", kernel.name, n, at)
					}
					kernel.run(&twin, want[at:at+n], bytes.Clone(want[at:at+n]), y, lo, hi)
					kernel.run(&k, got[at:at+n], got[at:at+n], y, lo, hi)
					if !bytes.Equal(got, want) {
						t.Fatalf("%s in place differs on %d bytes at offset %d", kernel.name, n, at)
					}
				}
			}
		}
	})
}

func TestStackBuffersStayOnTheStack(t *testing.T) {
	eachPath(t, func(t *testing.T, p path) {
		k := newKey([BlockSize]byte{}, p)
		for name, call := range map[string]func(){
			"Encrypt":    func() { var b [64]byte; k.Encrypt(b[:], b[:]) },
			"XorCounter": func() { var b [70]byte; k.XorCounter(b[:], 0, 0) },
			"XorHash":    func() { var b [64]byte; k.XorHash(b[:], b[:], b[:], 0, 0) },
		} {
			if n := testing.AllocsPerRun(200, call); n != 0 {
				t.Errorf("%s allocates %v times", name, n)
			}
		}
	})
}

func TestBadLengthsPanic(t *testing.T) {
	k, b := NewKey([BlockSize]byte{}), make([]byte, 32)
	for name, call := range map[string]func(){
		"short source":  func() { k.Encrypt(b, b[:16]) },
		"partial block": func() { k.Encrypt(b[:17], b[:17]) },
		"short input":   func() { k.XorHash(b, b[:16], b, 0, 0) },
		"short tweaks":  func() { k.XorHash(b, b, b[:16], 0, 0) },
		"partial hash":  func() { k.XorHash(b[:1], b[:1], b[:1], 0, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, kernel := range kernels {
		for p := portable; p <= fastest; p++ {
			for _, n := range []int{64, 208, 448, 1024, 8 << 10, 48 << 10} {
				b.Run(fmt.Sprintf("%s/%s/%d", kernel.name, pathNames[p], n), func(b *testing.B) {
					k := newKey([BlockSize]byte{}, p)
					dst, x, y := make([]byte, n), make([]byte, n), make([]byte, n)
					b.SetBytes(int64(n))
					for b.Loop() {
						kernel.run(&k, dst, x, y, 1, 2)
					}
				})
			}
		}
	}
}
