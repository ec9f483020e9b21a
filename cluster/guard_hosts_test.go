//go:build !race

package cluster_test

import (
	"crypto/ed25519"
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

const guardPatience = 30 * time.Second

// guardedHost is a host with a remote of its own, and one actor of its own, "inbox", which takes texts.
type guardedHost struct {
	key     ed25519.PrivateKey
	address string
	system  *actor.ActorSystem
	texts   chan string
}

// guardedHosts makes the keys and addresses of hosts that trust each other. It starts none.
func guardedHosts(t *testing.T, count int) (hosts []*guardedHost, peers map[string]ed25519.PublicKey) {
	peers = map[string]ed25519.PublicKey{}
	for range count {
		probe, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = probe.Close() }()
		public, key, _ := ed25519.GenerateKey(nil)
		hosts = append(hosts, &guardedHost{key: key, address: probe.Addr().String(), system: logs.NewSystem(nil), texts: make(chan string, 64)})
		peers[probe.Addr().String()] = public
	}
	return hosts, peers
}

func (h *guardedHost) start(t *testing.T, peers map[string]ed25519.PublicKey) {
	address, _ := net.ResolveTCPAddr("tcp", h.address)
	config := remote.Configure("127.0.0.1", address.Port)
	config.MaxRetryCount = 1
	err := cluster.Guard{
		Key: h.key, Peers: peers,
		IsParty: func(id string) bool { return strings.HasPrefix(id, "party-") },
		Admit: func(_ ed25519.PublicKey, id, messageType string) bool {
			return id == "inbox" && messageType == "google.protobuf.StringValue"
		},
	}.Install(h.system, config)
	if err != nil {
		t.Fatal(err)
	}
	_, _ = h.system.Root.SpawnNamed(actor.PropsFromFunc(func(ctx actor.Context) {
		switch m := ctx.Message().(type) {
		case *wrapperspb.StringValue:
			h.texts <- m.GetValue()
		case messages.Message:
			h.texts <- "a party's message"
		}
	}), "inbox")
	r := remote.NewRemote(h.system, config)
	r.Start()
	t.Cleanup(func() { r.Shutdown(false) })
}

func (h *guardedHost) wantText(t *testing.T, want string) {
	t.Helper()
	select {
	case got := <-h.texts:
		if got != want {
			t.Fatalf("the inbox got %q, want %q", got, want)
		}
	case <-time.After(guardPatience):
		t.Fatalf("the inbox never got %q", want)
	}
}

// pause holds the host's first comparison until resume is called. hello gets the greeting that
// the host sent to the party at address, who has by then read it.
func (h *guardedHost) pause(address string) (hello <-chan *messages.Hello, resume func()) {
	var sent *messages.Hello
	var once sync.Once
	paused, resumed := make(chan *messages.Hello, 1), make(chan struct{})
	plain := actor.NewRootContext(h.system, nil)
	h.system.Root.WithSenderMiddleware(func(next actor.SenderFunc) actor.SenderFunc {
		return func(ctx actor.SenderContext, to *actor.PID, e *actor.MessageEnvelope) {
			if e.Sender == nil { // the library's writer cannot open an envelope
				plain.Send(to, e.Message)
				return
			}
			switch m := e.Message.(type) {
			case *messages.Hello:
				if to.GetAddress() == address {
					sent = m
				}
			case *messages.CompareStep:
				once.Do(func() { paused <- sent })
				<-resumed
			}
			next(ctx, to, e)
		}
	})
	return paused, sync.OnceFunc(func() { close(resumed) })
}

// solveAcross starts a run with one party at each of three hosts. wait checks its answer.
func solveAcross(t *testing.T, hosts []*guardedHost, name string) (wait func()) {
	// Each pays for the distance to the values of the others and to its own wish: 1, 4 and 4.
	problem := &dcop.Problem{Agents: []string{"a", "b", "c"}}
	for v, wish := range []int{1, 4, 4} {
		variable, own := dcop.Variable{Name: fmt.Sprint("x", v), Agent: v}, dcop.Constraint{Name: fmt.Sprint("wish", v), Scope: []int{v}}
		shared := dcop.Constraint{Name: fmt.Sprint("near", v), Scope: []int{v, (v + 1) % 3}}
		for x := range 6 {
			variable.Domain, own.Costs = append(variable.Domain, dcop.Int(int64(x))), append(own.Costs, dcop.Cost((x-wish)*(x-wish)))
			for y := range 6 {
				shared.Costs = append(shared.Costs, dcop.Cost(9*(x-y)*(x-y)))
			}
		}
		problem.Variables, problem.Constraints = append(problem.Variables, variable), append(problem.Constraints, own, shared)
	}
	parties, _, err := actors.Split(problem, actors.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var pids []*actor.PID
	for i, p := range parties {
		pid, err := p.Spawn(hosts[i].system.Root, name)
		if err != nil {
			t.Fatal(err)
		}
		pids = append(pids, pid)
	}
	var futures []*actor.Future
	for i, pid := range pids {
		futures = append(futures, hosts[i].system.Root.RequestFuture(pid, &actors.Start{Peers: pids}, guardPatience))
	}
	return func() {
		t.Helper()
		for i, future := range futures {
			reply, err := future.Result()
			if r, ok := reply.(*actors.PartyResult); !ok || r.Err != nil || r.Status != actors.Finished || len(r.Values) != 1 || r.Values[i] != 3 {
				t.Errorf("%s at host %d: got %+v, %v; want the value 3", name, i, reply, err)
			}
		}
	}
}

// Each run ends with late messages for parties that have stopped. They must not hurt the others.
func TestGuardedHostsSolveManyProblemsAtOnce(t *testing.T) {
	hosts, peers := guardedHosts(t, 3)
	for _, h := range hosts {
		h.start(t, peers)
	}
	var waits []func()
	for run := range 12 {
		waits = append(waits, solveAcross(t, hosts, fmt.Sprint("party-", run)))
		hosts[0].system.Root.RequestWithCustomSender(actor.NewPID(hosts[1].address, "party-gone"), &messages.Credit{}, hosts[0].system.NewLocalPID("inbox"))
	}
	for _, wait := range waits {
		wait()
	}
	hosts[0].system.Root.Send(actor.NewPID(hosts[1].address, "inbox"), wrapperspb.String("the host's own"))
	hosts[1].wantText(t, "the host's own")
}

func TestGuardSendsNothingToAServerWithAnothersKey(t *testing.T) {
	hosts, peers := guardedHosts(t, 3)
	hosts[1].key = hosts[2].key
	hosts[0].start(t, peers)
	hosts[1].start(t, peers)
	failed := make(chan string, 8)
	hosts[0].system.EventStream.Subscribe(func(event any) {
		if e, ok := event.(*remote.EndpointTerminatedEvent); ok {
			failed <- e.Address
		}
	})
	hosts[0].system.Root.Send(actor.NewPID(hosts[1].address, "inbox"), wrapperspb.String("secret"))
	select {
	case <-failed:
	case <-hosts[1].texts:
		t.Error("the wrong server got the message")
	case <-time.After(guardPatience):
		t.Error("the connection did not fail")
	}
}

func TestGuardRefusesBadSettings(t *testing.T) {
	_, key, _ := ed25519.GenerateKey(nil)
	all := func(string) bool { return true }
	for want, g := range map[string]cluster.Guard{
		"IsParty":                {Key: key},
		"an Ed25519 private key": {IsParty: all},
		`the key of peer "b:1"`:  {Key: key, IsParty: all, Peers: map[string]ed25519.PublicKey{"b:1": {1}}},
	} {
		if err := g.Install(logs.NewSystem(nil), remote.Configure("127.0.0.1", 0)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
