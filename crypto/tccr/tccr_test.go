package tccr

import (
	"bytes"
	"crypto/aes"
	"crypto/sha256"
	"crypto/subtle"
	"math/rand/v2"
	"testing"
)

func TestHashMatchesItsDefinition(t *testing.T) {
	digest := sha256.Sum256([]byte("pcsyncbb fixed-key AES"))
	cipher, err := aes.NewCipher(digest[:Size])
	if err != nil {
		t.Fatal(err)
	}
	const n = 43 * Size
	noise := make([]byte, 3*n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	keys, tweaks, got := noise[:n], noise[n:2*n], noise[2*n:]

	want := bytes.Clone(got)
	for at := 0; at < n; at += Size {
		inner, outer := make([]byte, Size), []byte{1, 2, 8: 3, 15: 4}
		cipher.Encrypt(inner, keys[at:])
		subtle.XORBytes(outer, outer, tweaks[at:])
		subtle.XORBytes(outer, outer, inner)
		cipher.Encrypt(outer, outer)
		subtle.XORBytes(outer, outer, inner)
		subtle.XORBytes(want[at:], want[at:], outer)
	}

	Permute(keys, keys)
	XorHash(got, keys, tweaks, 0x0201, DomainPad|3)
	if !bytes.Equal(got, want) {
		t.Error("XorHash after Permute is not π(π(k) ⊕ i) ⊕ π(k)")
	}
}

func TestDomainsDifferInTheTopByteOnly(t *testing.T) {
	seen := map[uint64]bool{0: true}
	for _, domain := range []uint64{DomainGarble, DomainExtension, DomainChoice, DomainPad} {
		if domain<<8 != 0 || seen[domain] {
			t.Errorf("domain %#x is zero, taken or outside the top byte", domain)
		}
		seen[domain] = true
	}
}
