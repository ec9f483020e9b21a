package binaryot

import (
	"bytes"
	"fmt"
	"math/big"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func newPair(t *testing.T, seed byte) (Receiver, Sender) {
	t.Helper()
	key := prg.NewKey([prg.SeedSize]byte{seed})
	r, offer := NewReceiver(key.Stream(0))
	s, answer, err := NewSender(key.Stream(1), key.Stream(2), offer)
	must(t, err)
	envelopes, err := r.Accept(answer)
	must(t, err)
	s.Open(envelopes)
	return r, s
}

// plainExtend is Sender.Extend, a bit and a key at a time.
func plainExtend(s *Sender, matrix []byte, number uint64) (keys [2][]byte) {
	height := len(matrix) / baseCount
	rows := make([][2][keySize]byte, 8*height)
	for j := range baseCount {
		column, secret := make([]byte, height), bitAt(s.secret[:], j)
		s.columns[j].Fill(column)
		for i := range rows {
			q := bitAt(column, i) ^ secret&bitAt(matrix[j*height:], i)
			rows[i][0][j/8] |= q << (j % 8)
			rows[i][1][j/8] |= (q ^ secret) << (j % 8)
		}
	}
	for i, pair := range rows {
		for v, row := range pair {
			key := make([]byte, keySize)
			tccr.Permute(row[:], row[:])
			tccr.XorHash(key, row[:], make([]byte, keySize), number+uint64(i), tccr.DomainExtension)
			keys[v] = append(keys[v], key...)
		}
	}
	return keys
}

func TestSenderMatchesPlainTwin(t *testing.T) {
	_, s := newPair(t, 5)
	_, twin := newPair(t, 5)
	random, w := prg.NewKey([prg.SeedSize]byte{}).Stream(0), new(Workspace)
	for batch, rows := range []int{1, 300, 1024, MaxRows} {
		matrix, number := make([]byte, MatrixSize(rows)), uint64(batch*MaxRows)
		random.Fill(matrix)
		got, want := s.Extend(w, matrix, number), plainExtend(&twin, matrix, number)
		if !bytes.Equal(got[0], want[0]) || !bytes.Equal(got[1], want[1]) {
			t.Errorf("%d rows: the keys differ", rows)
		}
	}
}

func TestSecretsPrintAsRedacted(t *testing.T) {
	r, s := newPair(t, 9)
	softR, softS := softPair(t)
	const want = "binaryot.Receiver(redacted) binaryot.Sender(redacted) binaryot.SoftReceiver(redacted) binaryot.SoftSender(redacted)"
	if got := fmt.Sprintf("%v %#v %x %d", r, &s, softR, softS); got != want {
		t.Error(got)
	}
}

func TestChooserHasOneSeedOfEachBaseOT(t *testing.T) {
	r, s := newPair(t, 4)
	ones := 0
	for j := range baseCount {
		bit, word := bitAt(s.secret[:], j), s.columns[j].Uint64()
		if word != r.columns[bit][j].Uint64() || word == r.columns[1-bit][j].Uint64() {
			t.Errorf("base OT %d is wrong", j)
		}
		ones += int(bit)
	}
	if ones < 32 || ones > 96 {
		t.Errorf("the sender's secret has %d ones in 128 bits", ones)
	}
}

func TestPadOpensOneEnvelopeOnly(t *testing.T) {
	random := prg.NewKey([prg.SeedSize]byte{}).Stream(0)
	sender, offer := newBaseSender(random)
	chooser, answer, err := newBaseChooser(random, &[keySize]byte{0x10, 0x32, 0x54, 0x76, 0x98, 0xba, 0xdc, 0xfe}, offer)
	must(t, err)
	envelopes, err := sender.seal(answer)
	must(t, err)
	pads := map[[envelopeSize]byte]bool{}
	for i := range groupCount * groupChoices {
		g, c := i/groupChoices, i%groupChoices
		pad := [envelopeSize]byte(envelopes[i*envelopeSize:])
		for at := range pad {
			pad[at] ^= sender.seeds[c>>(at/prg.SeedSize)&1][g*envelopeSize+at]
		}
		if pads[pad] || (pad == chooser.pads[g]) != (c == int(chooser.choices[g])) {
			t.Errorf("group %d: envelope %d has the wrong pad", g, c)
		}
		pads[pad] = true
	}
}

func TestTransposeMovesEveryBit(t *testing.T) {
	for _, n := range []int{64, 128, 192, 512, 576, 1088, MaxRows} {
		columns, rows := make([]byte, n*keySize), make([]byte, n*keySize)
		prg.NewKey([prg.SeedSize]byte{6}).Stream(0).Fill(columns)
		transpose(rows, columns)
		for at := range n * baseCount {
			if i, j := at/baseCount, at%baseCount; bitAt(rows, at) != bitAt(columns, j*n+i) {
				t.Fatalf("%d rows: row %d, column %d is wrong", n, i, j)
			}
		}
	}
}

func TestTableMatchesScalarMultiplication(t *testing.T) {
	random := prg.NewKey([prg.SeedSize]byte{}).Stream(0)
	scalars := []scalar{{}, {31: 1}, {0: 0x80}, scalar(bytes.Repeat([]byte{0xff}, 32))}
	for range 30 {
		scalars = append(scalars, randomScalar(random))
	}
	for _, k := range scalars {
		var want jacobian
		want.ScalarMultiplicationBase(new(big.Int).SetBytes(k[:]))
		if got := generatorTable().multiply(&k); !got.Equal(&want) {
			t.Errorf("wrong product for %x", k)
		}
	}
}

func BenchmarkTranspose(b *testing.B) {
	columns, rows := make([]byte, 1024*keySize), make([]byte, 1024*keySize)
	b.SetBytes(int64(len(rows)))
	for b.Loop() {
		transpose(rows, columns)
	}
}
