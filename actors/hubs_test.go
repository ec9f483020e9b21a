package actors

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

const hubs = 3

var errStar = errors.New("the star broke")

// star is an algorithm in which each party shows every hub a byte of their pairwise stream.
// The parties that it names, which are never 0, do something else.
type star struct {
	algorithm.Algorithm
	refuser, failer, waiter int
}

func (star) Traits() algorithm.Traits { return algorithm.Traits{} }

func (s star) Program(in algorithm.Input) (party.Program, error) {
	if s.refuser != 0 && in.View.Party == s.refuser {
		return nil, errStar
	}
	return s, nil
}

func (s star) Run(port party.Port, _ *prg.Stream) (run.Outcome, error) {
	err := s.exchange(port)
	out := run.Outcome{Complete: err == nil, Values: map[int]int{}}
	if err != nil && !errors.Is(err, run.ErrStopped) {
		return out, err
	}
	return out, port.Farewell(out.Complete, func(int, messages.Message) error { return nil })
}

// exchange ends with a word from each hub, once that hub has heard from all.
func (s star) exchange(port party.Port) error {
	switch port.Self {
	case 0:
	case s.failer:
		return errStar
	case s.waiter:
		return errors.Join(port.Await(port.StopAsked), run.ErrStopped)
	}
	l := party.NewLink(port.Actor, func(phase messages.Phase, data []byte) *messages.CompareStep {
		return &messages.CompareStep{Phase: phase, Data: data}
	}, port.Drain)
	for hub := range hubs {
		if hub != port.Self {
			l.Send(hub, link.Deal, []byte{byte(port.Keys().To(hub, pairwise.DealOffline, 0).Uint64())})
		}
	}
	if port.Self < hubs {
		for peer := range port.Peers() {
			got, err := l.Recv(peer, link.Deal, 1)
			if err != nil {
				return err
			}
			if got[0] != byte(port.Keys().From(peer, pairwise.DealOffline, 0).Uint64()) {
				return errors.New("the pairwise keys differ")
			}
		}
		for peer := range port.Peers() {
			l.Send(peer, link.Result, nil)
		}
	}
	for hub := range hubs {
		if hub != port.Self {
			if _, err := l.Recv(hub, link.Result, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s star) run(tb testing.TB, parties int, unchecked bool, h hooks) (*Result, error) {
	t := terms{algorithm: s, description: algorithm.Description{Threshold: 1, Hubs: hubs}}
	for i := range parties {
		t.public.Parties = append(t.public.Parties, fmt.Sprint("p", i))
		t.public.Levels = append(t.public.Levels, dcop.Level{Name: fmt.Sprint("x", i), Owner: i, Size: 2})
	}
	configs := make([]party.Config, parties)
	for i := range configs {
		var err error
		if configs[i], err = t.configure(Party{View: dcop.View{Party: i}, Unchecked: unchecked}); err != nil {
			tb.Fatal(err)
		}
	}
	results, err := runLocal(context.Background(), configs, Options{}, h)
	if err != nil {
		tb.Fatal(err)
	}
	return Merge(results, nil)
}

func TestOnlyUncheckedPartiesKeepToTheHubs(t *testing.T) {
	const parties = 8
	for unchecked, want := range map[bool]int{true: parties*(parties-1) - (parties-hubs)*(parties-hubs-1), false: parties * (parties - 1)} {
		links, voted := map[[2]int]bool{}, false
		result, err := star{}.run(t, parties, unchecked, tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
			_, vote := m.(*messages.Summand)
			links[[2]int{from, to}], voted = true, voted || vote
			return true
		}))
		if err != nil || result.Status != Finished || len(links) != want || voted == unchecked {
			t.Errorf("unchecked %t: %+v, %v, over %d links, voted %t", unchecked, result, err, len(links), voted)
		}
	}
}

// The network holds no watch, so only the Aborts can end the others' waits.
func TestHubsPassOnFailures(t *testing.T) {
	for _, s := range []star{{refuser: 1}, {refuser: 6}, {failer: 1}, {failer: 6}} {
		if _, err := s.run(t, 8, true, tap(func(*actor.ActorSystem, int, int, messages.Message) bool { return true })); !errors.Is(err, errStar) {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}

func TestHubsPassOnAStop(t *testing.T) {
	result, err := star{waiter: 6}.run(t, 8, true, tap(func(system *actor.ActorSystem, from, to int, m messages.Message) bool {
		if _, step := m.(*messages.CompareStep); step && from == 7 && to == 0 {
			system.Root.Send(system.NewLocalPID("run/party-6"), &Stop{})
		}
		return true
	}))
	if err != nil || result.Status != Stopped {
		t.Errorf("got %+v, %v", result, err)
	}
}

func BenchmarkStartWithHubs(b *testing.B) {
	for _, parties := range []int{100, 1000} {
		b.Run(fmt.Sprint(parties), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := (star{}).run(b, parties, true, hooks{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
