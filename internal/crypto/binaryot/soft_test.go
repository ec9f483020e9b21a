package binaryot

import (
	"bytes"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

func softPair(t testing.TB) (*SoftReceiver, *SoftSender) {
	t.Helper()
	key := prg.NewKey([prg.SeedSize]byte{7})
	offer, accept := OfferSoft(key.Stream(0))
	answer, finish, err := AnswerSoft(key.Stream(1), offer)
	if err != nil {
		t.Fatal(err)
	}
	r, trees, err := accept(answer)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := finish(trees[1:]); err == nil {
		t.Error("short trees were taken")
	}
	s, err := finish(trees)
	if err != nil {
		t.Fatal(err)
	}
	return r, s
}

func TestPrivacySoftReceiverGetsOnlyItsChoice(t *testing.T) {
	r, s := softPair(t)
	seen := map[[keySize]byte]bool{}
	for _, count := range []int{8, 72, MaxRows, 2*MaxRows + 8} {
		var choices, got []byte
		message := r.Extend(count, func(_ int, c, keys []byte) { choices, got = append(choices, c...), append(got, keys...) })
		if s.Extend(count, message[1:], nil) == nil {
			t.Error("a short message was taken")
		}
		done := 0
		if err := s.Extend(count, message, func(first int, keys [2][]byte) {
			for i := range len(keys[0]) / keySize {
				for _, key := range keys {
					if seen[[keySize]byte(key[i*keySize:])] {
						t.Fatalf("leak: a key of transfer %d came before", first+i)
					}
					seen[[keySize]byte(key[i*keySize:])] = true
				}
				if done++; !bytes.Equal(keys[bitAt(choices, first+i)][i*keySize:][:keySize], got[(first+i)*keySize:][:keySize]) {
					t.Fatalf("transfer %d of %d gave another key", first+i, count)
				}
			}
		}); err != nil || done != count {
			t.Fatalf("made %d of %d: %v", done, count, err)
		}
	}
}

func TestPrivacyTreesLackOneLeaf(t *testing.T) {
	var whole tree
	whole.grow(prg.NewKey([prg.SeedSize]byte{7}).Stream(0))
	for delta := range groupChoices {
		siblings := whole.without(delta)
		got := regrow(siblings[:], byte(delta))
		for node := groupChoices + delta; node > 0; node /= 2 {
			if slices.Contains(got[:], whole[node]) {
				t.Fatalf("leak: the sender has node %d, on the path to leaf %d", node, delta)
			}
		}
		for x := 1; x < groupChoices; x++ {
			if got[groupChoices+x] != whole[groupChoices+x^delta] {
				t.Fatalf("without leaf %d, leaf %d is wrong", delta, x^delta)
			}
		}
	}
}

// BenchmarkSoft times both ends of one transfer.
func BenchmarkSoft(b *testing.B) {
	const count = 1 << 16
	r, s := softPair(b)
	b.ResetTimer()
	for range b.N {
		if err := s.Extend(count, r.Extend(count, func(int, []byte, []byte) {}), func(int, [2][]byte) {}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/ot")
}
