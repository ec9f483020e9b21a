package rendezvous

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

func addressOf(party byte) string { return fmt.Sprintf("%x.x.host:1", keyOf(party)) }

// bench is the second of three parties, in a system with no network: what it sends goes nowhere.
type bench struct {
	Config
	system *actor.ActorSystem
	join   *Join
	begin  *Begin
}

func newBench(t testing.TB) bench {
	public := dcop.Public{Parties: []string{"a", "b", "c"}, Levels: []dcop.Level{{Name: "x", Size: 2}}, LevelSpan: 1}
	b := bench{system: logs.NewSystem(nil), begin: &Begin{}, Config: Config{
		Manifest: &manifest.Manifest{Parties: testDoor().parties, Public: public},
		Party:    actors.Party{View: dcop.View{Public: public, Party: 1}},
		Progress: func(actors.Progress) {}, Notify: func(string) {},
	}}
	for party := range byte(3) {
		b.begin.Seats = append(b.begin.Seats, &Seat{Address: addressOf(party), Attempt: 1})
	}
	b.join = &Join{Version: version, Manifest: b.Manifest.Digest(), Attempt: 1, Leader: b.begin.Seats[0]}
	b.system.ProcessRegistry.Address = addressOf(1)
	t.Cleanup(b.system.Shutdown)
	return b
}

func (b bench) host(t *testing.T) *host {
	h := newHost(b.Config, &mesh.Mesh{System: b.system}, testDoor())
	if err := h.sit(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.removeParty)
	return h
}

// The party's actor waits for the first party's greeting, which never comes, when the last is lost.
func TestLossDuringTheGreetingEndsTheAttempt(t *testing.T) {
	b := newBench(t)
	h, root := b.host(t), b.system.Root
	pid := root.Spawn(actor.PropsFromFunc(h.receive))
	defer root.Stop(pid)
	for _, party := range []byte{0, 2} {
		root.Send(pid, &mesh.Up{Address: addressOf(party)})
		root.RequestWithCustomSender(pid, b.join, actor.NewPID(addressOf(party), hostName))
	}
	root.RequestWithCustomSender(pid, b.begin, actor.NewPID(addressOf(0), hostName))
	root.Send(pid, &mesh.Down{Address: addressOf(2)})
	for range greetTicks + 1 {
		root.Send(pid, &tick{})
	}
	select {
	case r := <-h.results:
		if lost, ok := errors.AsType[*actors.PeerError](r.Err); !ok || lost.Party != 2 {
			t.Errorf("got %v, want the loss of party 2", r.Err)
		}
	case <-time.After(time.Minute):
		t.Error("the party still waits")
	}
}

// The second party reaches both others, which do not reach each other.
func TestBrokenLinkIsNamedAndKeepsTheRunFromStarting(t *testing.T) {
	b := newBench(t)
	var said []string
	b.Notify = func(news string) { said = append(said, news) }
	h, root := b.host(t), b.system.Root
	pid := root.Spawn(actor.PropsFromFunc(h.receive))
	b.join.Unreached = []uint32{2}
	for _, party := range []byte{0, 2} {
		root.Send(pid, &mesh.Up{Address: addressOf(party)})
		root.RequestWithCustomSender(pid, b.join, actor.NewPID(addressOf(party), hostName))
	}
	root.RequestWithCustomSender(pid, b.begin, actor.NewPID(addressOf(0), hostName))
	root.Send(pid, &tick{})
	_ = root.PoisonFuture(pid).Wait()
	if want := fmt.Sprintf("Waiting for %q to reach %q.", h.parties[0].Name, h.parties[2].Name); len(said) != 1 || said[0] != want {
		t.Errorf("got %q, want %q", said, want)
	}
}

func TestTheProcessThatHasRunIsTheFirstWhateverTheClocksSay(t *testing.T) {
	var ps peers
	for address, join := range map[string]*Join{"real": {Ran: true, Started: 9}, "twin": {Started: 1}} {
		p := ps.at(address, 0)
		p.up, p.join = true, join
	}
	if got := ps.first(0).address; got != "real" || ps.twins(0) != nil {
		t.Errorf("the first is %q, and the twins are %v before they have spoken in turn", got, ps.twins(0))
	}
}
