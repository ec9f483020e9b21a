package actors

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// This file is the backEnd for an honest majority. It rebuilds every sharing of a run from the messages
// and the greetings, with no help from the code that dealt them.

// The numbers of a pair's dealing streams.
const (
	maskStream = iota
	onlineStream
	inputStream
)

type dealing struct {
	dealer int
	stream uint64
	shares map[int][]byte // by party
	secret []byte
}

// guess interpolates at zero from the shares of some parties. It is nil if they have none.
func (d dealing) guess(parties []int) (secret []byte) {
	parties = slices.DeleteFunc(slices.Clone(parties), func(party int) bool { return d.shares[party] == nil })
	for i, party := range parties {
		if i == 0 {
			secret = make([]byte, len(d.shares[party]))
		}
		weight := byte(1)
		for _, other := range parties {
			if other != party {
				weight = gf256.Mul(weight, gf256.Mul(byte(other+1), gf256.Inv(byte(other+1)^byte(party+1))))
			}
		}
		gf256.MulAdd(secret, d.shares[party], weight)
	}
	return secret
}

type shamirRun struct {
	*view // everyone's
	// steps holds the payloads by phase and pair. Group 1 is material.
	steps    map[route][][]byte
	dealings []dealing
}

func readShamir(t *testing.T, r *recording) backEnd {
	t.Helper()
	s := &shamirRun{view: r.view(firstParties(r.Parties)...), steps: map[route][][]byte{}}
	for _, n := range r.notes {
		var at route
		switch m := n.message.(type) {
		case *messages.BitsStep:
			at = route{m.GetPhase().String(), n.from, n.to, 0}
		case *messages.MaterialStep:
			at = route{m.GetPhase().String(), n.from, n.to, 1}
		case *messages.Hello, *messages.Lists, *messages.Pace, *messages.Credit, *messages.Complete: // see transcript
			continue
		case *messages.Equality, *messages.Summand: // the checks before any algorithm, which have their own tests
			continue
		}
		if !slices.Contains([]string{"PHASE_DEAL", "PHASE_PRODUCT_PART", "PHASE_PRODUCT", "PHASE_OPEN"}, at.kind) {
			t.Fatalf("leak: party %d sends a %s that this test cannot read", n.from, n.kind)
		}
		s.steps[at] = append(s.steps[at], n.data)
	}
	for dealer := range s.Parties {
		s.readDealings(t, dealer, 0)
		s.readDealings(t, dealer, 1)
	}
	s.wantFreshMasks(t)
	return s
}

// readDealings requires that the shares that a dealer does not send are the unused part of the right stream.
// It tells an input from a product by which stream gives bits.
func (s *shamirRun) readDealings(t *testing.T, dealer int, group uint64) {
	t.Helper()
	n := s.garblers()
	var seeded, sent []int
	for k := 1; k <= s.Threshold; k++ {
		seeded, sent = append(seeded, (dealer+k)%n), append(sent, (dealer+n-k)%n)
	}
	if dealer >= n {
		sent = append(sent, dealer%n)
	}
	open := func(stream uint64, used []int) (streams []*prg.Stream) {
		for _, party := range seeded {
			next := s.stream(dealer, party, pairwise.DealOffline, stream)
			for _, size := range used {
				next.Fill(make([]byte, size))
			}
			streams = append(streams, next)
		}
		return streams
	}
	count := len(s.steps[route{"PHASE_DEAL", dealer, sent[0], group}])
	for _, party := range sent { // the run may end in the middle of a batch
		count = min(count, len(s.steps[route{"PHASE_DEAL", dealer, party, group}]))
	}
	usual := []uint64{onlineStream, maskStream}[group]
	streams, inputs := open(usual, nil), []int(nil)
	for i := range count {
		size := len(s.steps[route{"PHASE_DEAL", dealer, sent[0], group}][i])
		read := func(stream uint64, streams []*prg.Stream) dealing {
			d := dealing{dealer: dealer, stream: stream, shares: map[int][]byte{}}
			for _, party := range sent {
				d.shares[party] = s.steps[route{"PHASE_DEAL", dealer, party, group}][i]
			}
			for k, party := range seeded {
				d.shares[party] = make([]byte, size)
				streams[k].Fill(d.shares[party])
			}
			d.secret = d.guess(append(sent[:1:1], seeded...))
			return d
		}
		d := read(inputStream, open(inputStream, inputs))
		if group == 0 && size >= 6 && slices.Max(d.secret) <= 1 {
			inputs = append(inputs, size)
		} else if d = read(usual, streams); dealer >= n || !bytes.Equal(d.guess(slices.Concat(sent, seeded)), d.secret) {
			t.Fatalf("leak: dealing %d of party %d does not take fresh shares from its own streams", i, dealer)
		}
		s.dealings = append(s.dealings, d)
	}
}

// wantFreshMasks looks at the opened products. Each is a bit under a mask, so its other seven bits are the mask's.
func (s *shamirRun) wantFreshMasks(t *testing.T) {
	t.Helper()
	seen := map[[12]byte]bool{}
	for king := range s.garblers() {
		for _, opened := range s.steps[route{"PHASE_PRODUCT", king, (king + 1) % s.garblers(), 0}] {
			masks := bytes.Clone(opened)
			for i := range masks {
				masks[i] &^= 1
			}
			for ; len(masks) >= 12; masks = masks[1:] {
				if seen[[12]byte(masks)] {
					t.Fatalf("leak: party %d opens products under masks that came before", king)
				}
				seen[[12]byte(masks)] = true
			}
		}
	}
	if s.Threshold >= 5 && len(seen) == 0 {
		t.Error("no product was opened under a mask")
	}
}

func (s *shamirRun) hidden(coalition []int, f *features) {
	for at, payloads := range s.steps {
		if at.kind != "PHASE_OPEN" && slices.Contains(coalition, at.to) && !slices.Contains(coalition, at.from) {
			for _, payload := range payloads {
				f.add(fmt.Sprint(at), 256, 0, payload)
			}
		}
	}
	for _, d := range s.dealings {
		if slices.Contains(coalition, d.dealer) {
			continue
		}
		name := fmt.Sprint([]string{"masks", "products and random bits", "inputs"}[d.stream], " of party ", d.dealer)
		if d.stream == maskStream {
			f.add(name, 256, 0, d.secret)
		}
		if guess := d.guess(coalition); guess != nil {
			f.add("the error in guessing the "+name, 256, 0, linktest.Difference(guess, d.secret))
		}
	}
}

// opened cannot read the bits at parties 0 to t, who use a share that they never send. It still counts them.
func (s *shamirRun) opened(party int) (vectors [][]byte) {
	var openings []dealing
	for from := range s.Parties {
		for i, share := range s.steps[route{"PHASE_OPEN", from, party, 0}] {
			if i == len(openings) {
				openings = append(openings, dealing{shares: map[int][]byte{}})
			}
			openings[i].shares[from] = share
		}
	}
	for _, d := range openings {
		bits := d.guess(firstParties(s.Parties))
		if len(d.shares) <= s.Threshold {
			bits = bytes.Repeat([]byte{unread}, len(bits))
		}
		vectors = append(vectors, bits)
	}
	return vectors
}
