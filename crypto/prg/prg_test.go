package prg

import (
	"bytes"
	"crypto/aes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"testing"
)

var testSeed = [SeedSize]byte([]byte("a seed for tests"))

// plainStream computes the first blocks of a stream from its definition.
func plainStream(t *testing.T, id uint64, blocks int) []byte {
	t.Helper()
	cipher, err := aes.NewCipher(testSeed[:])
	if err != nil {
		t.Fatal(err)
	}
	var out []byte
	for i := range blocks {
		out = binary.LittleEndian.AppendUint64(out, uint64(i))
		out = binary.LittleEndian.AppendUint64(out, id)
		cipher.Encrypt(out[16*i:], out[16*i:])
	}
	return out
}

func TestCallsUseUpWholeBlocks(t *testing.T) {
	for _, id := range []uint64{0, 1, 0xfedcba9876543210} {
		stream, rest := NewKey(testSeed).Stream(id), plainStream(t, id, 2000)
		for i, n := range []int{0, 0, 1, 1, 15, 16, 17, 64, 100, 513, 4096, 5000, 3} {
			got, want := bytes.Repeat([]byte{0xa5}, n), rest[:n]
			if i%2 == 0 {
				stream.Fill(got)
			} else {
				stream.Xor(got)
				for j := range want {
					want[j] ^= 0xa5
				}
			}
			if !bytes.Equal(got, want) {
				t.Fatalf("stream %#x: call %d, of %d bytes, is wrong", id, i, n)
			}
			rest = rest[(n+15)/16*16:]
		}
	}
}

func TestWordsAndBytesNeverShareABlock(t *testing.T) {
	stream, want := NewKey(testSeed).Stream(7), plainStream(t, 7, 33)
	words := binary.LittleEndian.AppendUint64(nil, stream.Uint64())
	block := make([]byte, 16)
	stream.Fill(block)
	for range 63 {
		words = binary.LittleEndian.AppendUint64(words, stream.Uint64())
	}
	if !bytes.Equal(words[:256], want[:256]) || !bytes.Equal(block, want[256:272]) || !bytes.Equal(words[256:], want[272:]) {
		t.Error("want words from blocks 0-15 and 17-32, and bytes from block 16")
	}
}

// At 3·2⁶¹, a draw without rejection gives the residues mod 3 in the ratio 3:3:2.
func TestBelowIsUniform(t *testing.T) {
	const each = 10000
	stream := NewKey(testSeed).Stream(0)
	for _, n := range []int{3, 300, 3 * (math.MaxInt/4 + 1)} {
		var counts [6]float64 // by residue, then by third of the range
		for range 3 * each {
			x := stream.Below(n)
			counts[x%3]++
			counts[3+x/(n/3)]++
		}
		for _, count := range counts {
			if math.Abs(count-each) > 5*math.Sqrt(each) {
				t.Fatalf("Below(%d) gave counts %v, want about %d each", n, counts, each)
			}
		}
	}
	if x := stream.Below(1); x != 0 {
		t.Errorf("Below(1) = %d", x)
	}
}

func TestReadKey(t *testing.T) {
	key, err := ReadKey(bytes.NewReader(testSeed[:]))
	if err != nil || key.Stream(0).Uint64() != NewKey(testSeed).Stream(0).Uint64() {
		t.Errorf("the key is not the seed's; error: %v", err)
	}
	if _, err := ReadKey(bytes.NewReader(testSeed[1:])); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a short seed gave %v", err)
	}
}

func TestSecretsPrintAsRedacted(t *testing.T) {
	key := NewKey(testSeed)
	got := fmt.Sprintf("%v %#v %x %+v", key, *key, key.Stream(0), *key.Stream(0))
	if got != "prg.Key(redacted) prg.Key(redacted) prg.Stream(redacted) prg.Stream(redacted)" {
		t.Error(got)
	}
}

func BenchmarkStream(b *testing.B) {
	key := NewKey(testSeed)
	stream, dst := key.Stream(0), make([]byte, 8<<10)
	b.Run("NewKey", func(b *testing.B) {
		for b.Loop() {
			NewKey(testSeed)
		}
	})
	b.Run("Xor", func(b *testing.B) {
		b.SetBytes(int64(len(dst)))
		for b.Loop() {
			stream.Xor(dst)
		}
	})
	b.Run("Uint64", func(b *testing.B) {
		for b.Loop() {
			stream.Uint64()
		}
	})
	b.Run("Below", func(b *testing.B) {
		for b.Loop() {
			stream.Below(10)
		}
	})
}
