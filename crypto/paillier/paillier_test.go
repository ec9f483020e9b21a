package paillier

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
)

func seeded(seed byte) *rand.ChaCha8 { return rand.NewChaCha8([32]byte{seed}) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var fullKey = sync.OnceValue(func() *PrivateKey { return must(GenerateKey(seeded(1))) })

// textbookDecrypt is L(c^λ mod n²) / L(g^λ mod n²) mod n, with λ = (p-1)(q-1).
func textbookDecrypt(k *PrivateKey, c Ciphertext) *big.Int {
	lambda := new(big.Int).Mul(k.p.order, k.q.order)
	l := func(x *big.Int) *big.Int {
		y := new(big.Int).Exp(x, lambda, k.square)
		return y.Sub(y, one).Div(y, k.n)
	}
	m := new(big.Int).ModInverse(l(new(big.Int).Add(k.n, one)), k.n)
	return m.Mul(m, l(c.c)).Mod(m, k.n)
}

// textbookEncrypt is g^m·rⁿ mod n².
func textbookEncrypt(k *PublicKey, m, r *big.Int) Ciphertext {
	c := new(big.Int).Exp(new(big.Int).Add(k.n, one), m, k.square)
	return Ciphertext{c.Mul(c, new(big.Int).Exp(r, k.n, k.square)).Mod(c, k.square)}
}

func TestAgainstTextbook(t *testing.T) {
	random := seeded(2)
	keys := []*PrivateKey{fullKey()}
	for i := range 200 {
		keys = append(keys, must(generateKey(random, 16*(1+i%12))))
	}
	for i, k := range keys {
		a, b, times := must(unit(random, k.n)), big.NewInt(int64(i%3-1)), random.Uint64()>>(i%65)
		ca := k.Encrypt(a, must(k.PublicKey.Factor(seeded(byte(i)))))
		if want := textbookEncrypt(&k.PublicKey, a, must(unit(seeded(byte(i)), k.n))); ca.c.Cmp(want.c) != 0 {
			t.Fatalf("key %d: the ciphertext differs from the textbook's", i)
		}
		c := k.Add(k.Scale(ca, times), k.Encrypt(b, must(k.Factor(random))))
		c = must(k.ParseCiphertext(c.Bytes()))
		want := new(big.Int).SetUint64(times)
		want.Mul(want, a).Add(want, b).Mod(want, k.n)
		if got, plain := k.Decrypt(c), textbookDecrypt(k, c); got.Cmp(want) != 0 || plain.Cmp(want) != 0 {
			t.Fatalf("key %d: decrypted %v, by the textbook %v, want %v", i, got, plain, want)
		}
	}
}

func TestFactorsAreUniformResidues(t *testing.T) {
	const residues, each = 10 * 12, 200
	k, random := newPrivateKey(big.NewInt(11), big.NewInt(13)), seeded(3)
	for name, factor := range map[string]func(io.Reader) (Factor, error){"public": k.PublicKey.Factor, "private": k.Factor} {
		counts := map[int64]int{}
		for range residues * each {
			counts[must(factor(random)).rn.Int64()]++
		}
		for rn, count := range counts {
			if textbookDecrypt(k, Ciphertext{big.NewInt(rn)}).Sign() != 0 || count < each-80 || count > each+80 {
				t.Errorf("%s: %d came %d times; want encryptions of zero, about %d times each", name, rn, count, each)
			}
		}
		if len(counts) != residues {
			t.Errorf("%s: %d factors, want %d", name, len(counts), residues)
		}
	}
}

func TestParsers(t *testing.T) {
	k := fullKey()
	good := k.Bytes()
	if parsed := must(ParsePublicKey(good)); parsed.square.Cmp(k.square) != 0 {
		t.Error("the key changed")
	}
	even, short := bytes.Clone(good), bytes.Clone(good)
	even[PublicKeySize-1]--
	short[0] &= 0x7f
	for i, data := range [][]byte{nil, good[1:], append([]byte{0}, good...), even, short} {
		if _, err := ParsePublicKey(data); err == nil {
			t.Errorf("bad key %d was accepted", i)
		}
	}
	encode := func(c *big.Int) []byte { return Ciphertext{c}.Bytes() }
	above := new(big.Int).Add(k.square, one)
	for i, data := range [][]byte{nil, {1}, encode(new(big.Int)), encode(k.p.p), encode(k.square), encode(above)} {
		if _, err := k.ParseCiphertext(data); err == nil {
			t.Errorf("bad ciphertext %d was accepted", i)
		}
	}
}

func TestBrokenRandomness(t *testing.T) {
	random := iotest.ErrReader(io.ErrClosedPipe)
	_, key := GenerateKey(random)
	_, private := fullKey().Factor(random)
	_, public := fullKey().PublicKey.Factor(random)
	for i, err := range []error{key, private, public} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}

func TestSecretsDoNotPrint(t *testing.T) {
	k := fullKey()
	text := fmt.Sprintf("%v %+v %#v %x", k, *k, k, must(k.Factor(seeded(4))))
	if strings.ContainsAny(text, "0123456789") {
		t.Errorf("printed %s", text)
	}
}

func BenchmarkOperations(b *testing.B) {
	k, random := fullKey(), seeded(5)
	c := k.Encrypt(one, must(k.Factor(random)))
	for name, operation := range map[string]func(){
		"GenerateKey":   func() { must(GenerateKey(random)) },
		"PublicFactor":  func() { must(k.PublicKey.Factor(random)) },
		"PrivateFactor": func() { must(k.Factor(random)) },
		"Decrypt":       func() { k.Decrypt(c) },
		"Parse":         func() { must(k.ParseCiphertext(c.Bytes())) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				operation()
			}
		})
	}
}
