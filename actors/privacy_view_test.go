package actors

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// This file records runs of the real actors, and gives a coalition its view of one.

// tape is one party's randomness. Its actors read concurrently, so each purpose has its own stream.
type tape struct {
	mu      sync.Mutex
	seed    string
	streams map[string]*rand.ChaCha8
	reads   map[string][][]byte
}

func (t *tape) Read(p []byte) (int, error) {
	purpose := purposeOfCaller()
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.streams[purpose] == nil {
		t.streams[purpose] = rand.NewChaCha8(sha256.Sum256([]byte(t.seed + purpose)))
	}
	n, err := t.streams[purpose].Read(p)
	t.reads[purpose] = append(t.reads[purpose], bytes.Clone(p))
	return n, err
}

func purposeOfCaller() string {
	stack := make([]uintptr, 10)
	frames := runtime.CallersFrames(stack[:runtime.Callers(3, stack)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		for _, purpose := range []string{"ot", "paillier", "compare"} {
			if strings.Contains(frame.Function, "/crypto/"+purpose+".") {
				return purpose
			}
		}
	}
	return "agent"
}

// note is a message as it was sent.
type note struct {
	from, to int
	message  messages.Message
	// kind is the message's type or, in the comparator's protocols, "offline" or "online" and the phase.
	kind string
	// group is the batch of an offline step, or the number of the first comparison of an online one.
	group uint64
	data  []byte
}

// recording is one attempt at a run.
type recording struct {
	compare.Config
	ring    ring.Ring
	notes   []note
	tapes   []*tape
	results []*PartyResult // by party

	// rounds lists the online groups, and batches the committed batches, in order of use.
	rounds, batches []uint64
	// compared and group hold, by party, how many comparisons it has begun, and its newest group.
	compared, group []uint64
}

// privateParties splits a problem, with public values that do not depend on its tables.
func privateParties(t *testing.T, p *dcop.Problem, options Options, bits int) []Party {
	t.Helper()
	options.Bounds = NoBounds
	parties, _ := mustSplit(t, p, options)
	for i := range parties {
		public := &parties[i].View.Public
		public.Infinity, public.TablesPerLevel = 1<<(bits-2), len(public.Levels)
	}
	return parties
}

// record runs the parties, on crypto/rand if seed is nil. With stopAfter above zero, it stops
// them after that many rounds.
func record(t *testing.T, parties []Party, seed func(party int) string, stopAfter int) *recording {
	t.Helper()
	n := len(parties)
	r := &recording{results: make([]*PartyResult, n), compared: make([]uint64, n), group: make([]uint64, n)}
	configs := make([]party.Config, n)
	for i, p := range parties {
		var err error
		if configs[i], err = p.configure(); err != nil {
			t.Fatal(err)
		}
		if seed != nil {
			r.tapes = append(r.tapes, &tape{seed: fmt.Sprint(i, " ", seed(i)), streams: map[string]*rand.ChaCha8{}, reads: map[string][][]byte{}})
			configs[i].Random = r.tapes[i]
		}
	}
	r.Config, r.ring = compare.Config{Parties: n, Threshold: configs[0].Threshold, Bits: configs[0].Bits}, ring.Ring(configs[0].Bits)
	if p := parties[0].Protocol; p.Comparator == SharedComparator {
		r.Method = compare.Shared
	} else if p.Circuit == AdderCircuit {
		r.Method = compare.Adders
	}
	results, err := runLocal(t.Context(), configs, Options{}, tap(func(system *actor.ActorSystem, from, to int, m messages.Message) bool {
		r.add(from, to, proto.Clone(m).(messages.Message))
		if isVerdict(m) && to == (from+1)%n {
			if stopAfter--; stopAfter == 0 {
				system.Root.Send(system.NewLocalPID(fmt.Sprint("run/party-", to)), &Stop{})
			}
		}
		return true
	}))
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range results {
		if r.results[result.Party] = result; result.Err != nil {
			t.Fatalf("the run failed: %v", result.Err)
		}
	}
	return r
}

func seeded(seed string) func(int) string { return func(int) string { return seed } }

func (r *recording) add(from, to int, m messages.Message) {
	n := note{from: from, to: to, message: m, kind: string(m.ProtoReflect().Descriptor().Name())}
	if withData, ok := m.(interface{ GetData() []byte }); ok {
		n.data = withData.GetData()
	}
	switch m := m.(type) {
	case *messages.TransferExtend:
		n.data = m.GetMatrix()
	case *messages.Hello:
		n.data = m.GetSeed()
	case *messages.Summand:
		n.data = binary.LittleEndian.AppendUint64(nil, m.GetValue())
	case *messages.BatchCommit:
		if to == 1 {
			r.batches = append(r.batches, m.GetBatch())
		}
	case *messages.GarbleStep:
		n.kind, n.group = "offline "+strings.TrimPrefix(m.GetPhase().String(), "PHASE_"), m.GetBatch()
	case *messages.CompareStep:
		n.kind = "online " + strings.TrimPrefix(m.GetPhase().String(), "PHASE_")
		// Each party begins a round with one of these.
		if n.kind == "online MASKED_PART" || n.kind == "online MASKED_SUM" && to == 1 {
			count := len(n.data) / r.ring.Size()
			if from == 0 && r.Method == compare.Adders {
				count /= r.Parties
			}
			r.group[from] = r.compared[from]
			if r.compared[from] += uint64(count); from == 0 {
				r.rounds = append(r.rounds, r.group[0])
			}
		}
		n.group = r.group[from]
	}
	r.notes = append(r.notes, n)
}

// verdicts lists how each round ended. These are the public comparison bits.
func (r *recording) verdicts() (verdicts []note) {
	for _, n := range r.notes {
		if isVerdict(n.message) && n.to == (n.from+1)%r.Parties {
			if m, ok := n.message.(interface{ GetSurvivors() []byte }); ok {
				n.data = m.GetSurvivors()
			}
			verdicts = append(verdicts, note{from: n.from, kind: n.kind, data: n.data})
		}
	}
	return verdicts
}

// view is what a coalition has: its members' randomness, and the messages that they received.
// It also holds those that they sent, which follow from the rest.
type view struct {
	compare.Config
	ring            ring.Ring
	members         []int
	notes           []note
	tapes           map[int]*tape
	rounds, batches []uint64
	payloads        map[route][][]byte
	// dealt holds the public sizes of the dealings, by dealer and batch.
	dealt map[route][]int
}

type route struct {
	kind     string
	from, to int
	group    uint64
}

func (r *recording) view(members ...int) *view {
	v := &view{
		Config: r.Config, ring: r.ring, members: members, rounds: r.rounds, batches: r.batches,
		tapes: map[int]*tape{}, payloads: map[route][][]byte{}, dealt: map[route][]int{},
	}
	for _, n := range r.notes {
		if n.kind == "offline DEAL" && n.from == (n.to+1)%v.garblers() {
			key := route{from: n.from, group: n.group}
			v.dealt[key] = append(v.dealt[key], len(n.data))
		}
		if v.has(n.from) || v.has(n.to) {
			key := route{n.kind, n.from, n.to, n.group}
			v.notes, v.payloads[key] = append(v.notes, n), append(v.payloads[key], n.data)
		}
	}
	for party, tape := range r.tapes {
		if v.has(party) {
			v.tapes[party] = tape
		}
	}
	return v
}

// firstParties returns parties 0 to count-1.
func firstParties(count int) (parties []int) {
	for party := range count {
		parties = append(parties, party)
	}
	return parties
}

func (v *view) has(party int) bool { return slices.Contains(v.members, party) }

func (v *view) garblers() int { return 2*v.Threshold + 1 }

// stream rebuilds a pairwise stream from the pair's greetings. It is nil if neither is a member.
func (v *view) stream(from, to int, purpose pairwise.Purpose, number uint64) *prg.Stream {
	if !v.has(from) && !v.has(to) {
		return nil
	}
	text := []byte("pcsyncbb pairwise seed")
	for _, pair := range [][2]int{{min(from, to), max(from, to)}, {max(from, to), min(from, to)}} {
		half := v.payloads[route{kind: "Hello", from: pair[0], to: pair[1]}][0]
		text = append(binary.LittleEndian.AppendUint64(text, uint64(len(half))), half...)
	}
	digest, keys := sha256.Sum256(text), make([]*prg.Key, v.Parties)
	keys[to] = prg.NewKey([prg.SeedSize]byte(digest[:]))
	return pairwise.New(from, keys).To(to, purpose, number)
}

// zeroStreams returns the streams in a party's share of zero that the coalition knows, by peer.
func (v *view) zeroStreams(party, group int, purpose pairwise.Purpose, number uint64) map[int]*prg.Stream {
	streams := map[int]*prg.Stream{}
	for peer := range group {
		if distance := (party - peer + group) % group; peer != party && min(distance, group-distance) <= v.Threshold/2+1 {
			if s := v.stream(min(party, peer), max(party, peer), purpose, number); s != nil {
				streams[peer] = s
			}
		}
	}
	return streams
}

// unmask takes from a party's summands what the coalition knows of their share of zero.
func (v *view) unmask(party int, purpose pairwise.Purpose, number uint64, r ring.Ring, data []byte) []byte {
	summands := r.Decode(data)
	for peer, s := range v.zeroStreams(party, v.Parties, purpose, number) {
		words := make([]byte, 8*len(summands))
		s.Fill(words)
		for i, word := range ring.Ring(64).Decode(words) {
			if peer < party {
				word = -word
			}
			summands[i] += word
		}
	}
	return r.Encode(summands)
}

// dealings interpolates, from the shares that the coalition has, each secret that a dealer shared in
// a batch. They are right if exact is set. Even dealings hold field elements, and odd ones bits.
func (v *view) dealings(dealer int, batch uint64) (secrets [][]byte, exact bool) {
	sizes, shares := v.dealt[route{from: dealer, group: batch}], map[byte][][]byte{}
	for party := range v.garblers() {
		point := byte(party + 1)
		switch {
		case party == dealer || !v.has(party) && !v.has(dealer):
		case (party-dealer+v.garblers())%v.garblers() > v.Threshold:
			shares[point] = v.payloads[route{"offline DEAL", dealer, party, batch}]
		default:
			s := v.stream(dealer, party, pairwise.DealOffline, batch)
			for i, size := range sizes {
				shares[point] = append(shares[point], make([]byte, size))
				s.Fill(shares[point][i])
			}
		}
	}
	for i, size := range sizes {
		secrets = append(secrets, make([]byte, size))
		for point, share := range shares {
			weight := byte(1)
			for other := range shares {
				if other != point {
					weight = gf256.Mul(weight, gf256.Mul(other, gf256.Inv(other^point)))
				}
			}
			gf256.MulAdd(secrets[i], share[i], weight)
		}
	}
	return secrets, len(shares) > v.Threshold
}

// differences takes off the opened values every holder's mask that the coalition can rebuild, and
// returns what is left of cost - bound, by round. It is nil unless a member is sent those values.
func (v *view) differences() (rounds [][]uint64) {
	inputs := 1
	if v.Method == compare.Adders {
		inputs = v.Parties
	}
	var masks [][]uint64 // by comparison and input
	for _, batch := range v.batches {
		count := v.dealt[route{group: batch}][1] / (inputs * v.Bits)
		for range count {
			masks = append(masks, make([]uint64, inputs))
		}
		for holder := range v.Threshold + 1 {
			if secrets, exact := v.dealings(holder, batch); exact {
				for at, bit := range secrets[1] {
					mask, value := &masks[len(masks)-count+at%count][at/count/v.Bits], uint64(bit)<<(at/count%v.Bits)
					if v.Method == compare.Adders {
						*mask ^= value
					} else {
						*mask += value
					}
				}
			}
		}
	}
	for _, first := range v.rounds {
		sent := v.payloads[route{"online MASKED_SUM", 0, max(1, v.members[0]), first}]
		if sent == nil {
			return nil
		}
		opened := v.ring.Decode(sent[0])
		left := make([]uint64, len(opened)/inputs)
		for at, value := range opened {
			i := at % len(left)
			if mask := masks[int(first)+i][at/len(left)]; v.Method == compare.Adders {
				left[i] += value ^ mask
			} else {
				left[i] += value - mask
			}
		}
		rounds = append(rounds, left)
	}
	return rounds
}
