package equality

import (
	"bytes"
	"crypto/rand"
	"errors"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
)

// exchange returns what each side learns, and all that the first sent.
func exchange(t *testing.T, a, b []Input) (atA, atB []bool, sent []byte) {
	t.Helper()
	first, second := New(a, rand.Reader), New(b, rand.Reader)
	probeA, err1 := first.Probe()
	probeB, err2 := second.Probe()
	replyA, err3 := first.Reply(probeB)
	replyB, err4 := second.Reply(probeA)
	atA, err5 := first.Equal(replyB)
	atB, err6 := second.Equal(replyA)
	if err := errors.Join(err1, err2, err3, err4, err5, err6); err != nil {
		t.Fatal(err)
	}
	return atA, atB, slices.Concat(probeA, replyA)
}

func TestBothSidesLearnWhichPlacesAreEqual(t *testing.T) {
	x, y := Input{Value: []byte("x")}, Input{Value: []byte("y")}
	atA, atB, _ := exchange(t, []Input{x, x, {}, {}}, []Input{x, y, {}, x})
	if want := []bool{true, false, false, false}; !slices.Equal(atA, want) || !slices.Equal(atB, want) {
		t.Errorf("got %v and %v, want %v", atA, atB, want)
	}
}

func TestPrivacySilentPlacesTellThePeerNothing(t *testing.T) {
	atA, atB, _ := exchange(t, []Input{{Value: []byte("x"), Silent: true}}, []Input{{Value: []byte("x")}})
	if !atA[0] {
		t.Error("the silent side did not learn the result")
	}
	if atB[0] {
		t.Error("leak: the peer learned the result")
	}
}

// With a known or repeated exponent, an input could be guessed, or matched with another.
func TestPrivacyExponentsAreFresh(t *testing.T) {
	x := Input{Value: []byte("x")}
	hashed, _ := secp256k1.HashToG1(x.Value, []byte("pcsyncbb equality"))
	raw := hashed.RawBytes()
	seen := map[string]bool{string(raw[:]): true}
	for range 2 {
		_, _, sent := exchange(t, []Input{x, x}, []Input{x, x})
		for point := range slices.Chunk(sent, Size) {
			if seen[string(point)] {
				t.Fatal("leak: a point is the input's hash, or came twice")
			}
			seen[string(point)] = true
		}
	}
}

func TestMalformedProbesAreRefused(t *testing.T) {
	for _, probe := range [][]byte{nil, make([]byte, Size), bytes.Repeat([]byte{1}, Size)} {
		test := New([]Input{{}}, rand.Reader)
		if _, err := test.Probe(); err != nil {
			t.Fatal(err)
		}
		if _, err := test.Reply(probe); !errors.Is(err, ErrMalformed) {
			t.Errorf("got %v", err)
		}
	}
}
