package ot

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/binaryot"
)

func source(seed byte) *rand.ChaCha8 { return rand.NewChaCha8([32]byte{seed}) }

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func newPair(tb testing.TB, random io.Reader) (*Receiver, *Sender) {
	tb.Helper()
	r, offer, err := NewReceiver(random)
	must(tb, err)
	s, answer, err := NewSender(random, offer)
	must(tb, err)
	must(tb, r.Accept(answer))
	return r, s
}

func keyAt(keys []byte, i int) [keySize]byte { return [keySize]byte(keys[i*keySize:]) }

// transfer runs one extension and checks that the receiver got the keys it chose.
func transfer(t testing.TB, r *Receiver, s *Sender, d, count int) (Chosen, Offered) {
	t.Helper()
	got, matrix := r.Extend(d, count)
	offered, err := s.Extend(d, count, matrix)
	must(t, err)
	if len(got.Choices) != count || len(got.Keys) != count*keySize || len(offered.Keys) != count*d*keySize {
		t.Fatalf("d=%d count=%d: wrong lengths", d, count)
	}
	for j, c := range got.Choices {
		if c < 0 || c >= d || keyAt(got.Keys, j) != keyAt(offered.Keys, j*d+c) {
			t.Fatalf("d=%d count=%d: OT %d did not deliver key %d", d, count, j, c)
		}
	}
	return got, offered
}

func TestReceiverGetsItsKeyAndNoKeyRepeats(t *testing.T) {
	r, s := newPair(t, source(1))
	shapes := [][2]int{{maxDomain, 2}, {257, 300}}
	for _, d := range []int{2, 3, 1, 4, 5, 10, 17} {
		for _, count := range []int{1, 7, 63, 64, 65, 255, 256, 257, 700} {
			shapes = append(shapes, [2]int{d, count})
		}
	}
	seen := map[[keySize]byte]bool{}
	for _, shape := range shapes {
		d, count := shape[0], shape[1]
		_, offered := transfer(t, r, s, d, count)
		for i := 0; d > 1 && i < d*count; i++ {
			if seen[keyAt(offered.Keys, i)] {
				t.Fatalf("d=%d count=%d: key %d was offered before", d, count, i)
			}
			seen[keyAt(offered.Keys, i)] = true
		}
	}
}

func TestOneChoiceSpendsNothing(t *testing.T) {
	r, s := newPair(t, source(2))
	transfer(t, r, s, 1, 5)
	if _, matrix := r.Extend(1, 100); len(matrix) != 0 {
		t.Errorf("the matrix has %d bytes", len(matrix))
	}
	transfer(t, r, s, 3, 10) // still in step, though the sender saw nothing
}

func TestChoicesAreUniform(t *testing.T) {
	const d, each = 5, 10000
	r, _ := newPair(t, source(3))
	got, _ := r.Extend(d, d*each)
	var counts [d]float64
	for _, c := range got.Choices {
		counts[c]++
	}
	for c, n := range counts {
		if math.Abs(n-each) > 5*math.Sqrt(each) {
			t.Errorf("choice %d came %v times, want about %d", c, n, each)
		}
	}
}

func plainHash(key [keySize]byte, lo, hi uint64) (out [keySize]byte) {
	tccr.Permute(key[:], key[:])
	tccr.XorHash(out[:], key[:], make([]byte, keySize), lo, hi)
	return out
}

// plainBatch is the sender's side of one batch, a key at a time.
func plainBatch(s *binaryot.Sender, matrix []byte, number uint64, d, count int) (keys []byte) {
	rows := s.Extend(new(binaryot.Workspace), matrix, number)
	for j := range count {
		for i := range d {
			var sum [keySize]byte
			for b := 0; 1<<b < d; b++ {
				key := keyAt(rows[i>>b&1], b*count+j)
				for x, v := range plainHash(key, number+uint64(j), tccr.DomainChoice+uint64(b<<16+i)) {
					sum[x] ^= v
				}
			}
			keys = append(keys, sum[:]...)
		}
	}
	return keys
}

func TestSenderMatchesPlainTwin(t *testing.T) {
	r, s := newPair(t, source(5))
	other, twin := newPair(t, source(5))
	transfer(t, r, s, 2, 1)
	transfer(t, other, twin, 2, 1)
	for batch, shape := range [][2]int{{2, 1}, {6, 100}, {10, batchSize}, {300, 3}} {
		d, count := shape[0], shape[1]
		_, matrix := r.Extend(d, count)
		offered, err := s.Extend(d, count, matrix)
		must(t, err)
		if !bytes.Equal(offered.Keys, plainBatch(&twin.iknp, matrix, uint64((batch+1)*binaryot.MaxRows), d, count)) {
			t.Errorf("d=%d count=%d: the keys differ", d, count)
		}
	}
}

const pointSize = 64

// damaged returns ways to spoil a list of points.
func damaged(points []byte) map[string][]byte {
	last := len(points) - pointSize
	offCurve := bytes.Clone(points)
	offCurve[len(points)-1] ^= 1
	return map[string][]byte{
		"empty":         nil,
		"short":         points[:len(points)-1],
		"long":          append(bytes.Clone(points), 0),
		"off the curve": offCurve,
		"infinity":      slices.Concat(points[:last], make([]byte, pointSize)),
		"out of range":  slices.Concat(points[:last], bytes.Repeat([]byte{0xff}, pointSize)),
	}
}

func TestMalformedMessagesAreRefusedAndChangeNothing(t *testing.T) {
	random := source(7)
	r, offer, err := NewReceiver(random)
	must(t, err)
	for name, bad := range damaged(offer) {
		if _, _, err := NewSender(random, bad); err == nil {
			t.Errorf("accepted an offer that is %s", name)
		}
	}
	s, answer, err := NewSender(random, offer)
	must(t, err)
	for name, bad := range damaged(answer) {
		if r.Accept(bad) == nil {
			t.Fatalf("accepted an answer that is %s", name)
		}
	}
	must(t, r.Accept(answer))
	if r.Accept(answer) == nil {
		t.Error("accepted a second answer")
	}
	if _, err := s.Extend(2, 1, make([]byte, 1024)); err == nil {
		t.Error("accepted a first matrix without envelopes")
	}
	transfer(t, r, s, 3, 10)
	for _, bad := range [][3]int{ // d, count, bytes
		{2, 1, 0}, {2, 1, 1023}, {2, 1, 1025}, {2, 1, 1024 + binaryot.EnvelopesSize},
		{2, 65, 1024}, {1, 1, 1024}, {0, 1, 0}, {-1, 1, 0},
		{maxDomain + 1, 1, 1024}, {2, 0, 0}, {2, -1, 0}, {1, math.MaxInt, 0}, {4, math.MaxInt, 0},
	} {
		if _, err := s.Extend(bad[0], bad[1], make([]byte, bad[2])); err == nil {
			t.Errorf("accepted d, count, bytes = %v", bad)
		}
	}
	transfer(t, r, s, 3, 10)
}

func TestFailedRandomnessIsAnError(t *testing.T) {
	_, offer, err := NewReceiver(source(8))
	must(t, err)
	_, _, errReceiver := NewReceiver(strings.NewReader(""))
	_, _, errSender := NewSender(strings.NewReader(""), offer)
	if !errors.Is(errReceiver, io.EOF) || !errors.Is(errSender, io.EOF) {
		t.Errorf("got %v and %v, want EOF from both", errReceiver, errSender)
	}
}

func TestSecretsPrintAsRedacted(t *testing.T) {
	r, s := newPair(t, source(9))
	chosen, offered := transfer(t, r, s, 2, 1)
	got := fmt.Sprintf("%v %#v %x %d", r, *s, chosen, &offered)
	if got != "ot.Receiver(redacted) ot.Sender(redacted) ot.Chosen(redacted) ot.Offered(redacted)" {
		t.Error(got)
	}
}

// Parties on different versions or processors must agree on every byte.
func TestWireFormatIsPinned(t *testing.T) {
	random := source(10)
	r, offer, err := NewReceiver(random)
	must(t, err)
	_, answer, err := NewSender(random, offer)
	must(t, err)
	must(t, r.Accept(answer))
	chosen, matrix := r.Extend(10, 300)
	const want = "3032536b1e0aaad31b6deecd07a5541fead408331858cde82095f1d4c9b71f1c"
	if got := fmt.Sprintf("%x", sha256.Sum256(slices.Concat(offer, answer, matrix, chosen.Keys))); got != want {
		t.Errorf("the transcript's digest is %s", got)
	}
}

func FuzzMessages(f *testing.F) {
	r, offer, err := NewReceiver(source(11))
	must(f, err)
	s, answer, err := NewSender(source(12), offer)
	must(f, err)
	f.Add(offer, uint8(1), uint8(1))
	f.Add(answer, uint8(4), uint8(255))
	f.Add(make([]byte, binaryot.EnvelopesSize+1024), uint8(3), uint8(2))
	f.Add(bytes.Repeat(offer, len(answer)/pointSize), uint8(0), uint8(0)) // makes a·B - a·A infinite
	f.Fuzz(func(t *testing.T, data []byte, d, count uint8) {
		if _, _, err := NewSender(source(13), data); err == nil && len(data) != len(offer) {
			t.Error("accepted an offer of the wrong length")
		}
		if fresh := *r; fresh.Accept(data) == nil && len(data) != len(answer) {
			t.Error("accepted an answer of the wrong length")
		}
		fresh := *s
		if got, err := fresh.Extend(int(d), int(count), data); err == nil && len(got.Keys) != int(d)*int(count)*keySize {
			t.Error("offered the wrong number of keys")
		}
	})
}
