//go:build !race

package mesh

import (
	"crypto/ed25519"
	"net"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

func testConfig(seeds ...string) Config {
	_, key, _ := ed25519.GenerateKey(nil)
	return Config{
		Key: key, GossipKey: make([]byte, GossipKeySize), Seeds: seeds,
		Trusts: func(ed25519.PublicKey) bool { return true },
		Admits: func(d guard.Delivery) bool { return d.Target == "inbox" && d.BetweenParties() },
	}
}

// process is a mesh with one actor, which counts bytes and passes on the news.
type process struct {
	*Mesh
	inbox    *actor.PID
	bytes    atomic.Int64
	up, down chan string
}

func startProcess(t *testing.T, c Config) *process {
	t.Helper()
	m, err := Listen(c)
	if err != nil {
		t.Fatal(err)
	}
	p := &process{Mesh: m, up: make(chan string, 16), down: make(chan string, 16)}
	p.inbox, _ = m.System.Root.SpawnNamed(actor.PropsFromFunc(func(ctx actor.Context) {
		switch m := ctx.Message().(type) {
		case *Up:
			p.up <- m.Address
		case *Down:
			p.down <- m.Address
		case *messages.Entries:
			p.bytes.Add(int64(len(m.GetData())))
		}
	}), "inbox")
	m.Join(p.inbox)
	return p
}

func next(t *testing.T, news chan string) string {
	t.Helper()
	select {
	case address := <-news:
		return address
	case <-time.After(30 * time.Second):
		t.Fatal("no news came")
		return ""
	}
}

func TestProcessesMeetThroughASeedAndCloseLosesNothing(t *testing.T) {
	seed := startProcess(t, testConfig())
	defer seed.Close()
	receiver := startProcess(t, testConfig(seed.GossipAddress()))
	defer receiver.Close()
	sender := startProcess(t, testConfig(seed.GossipAddress()))
	for next(t, sender.up) != receiver.Address() {
	}
	for next(t, receiver.up) != sender.Address() {
	}
	const count, size = 100, 1 << 20
	for range count {
		sender.System.Root.RequestWithCustomSender(actor.NewPID(receiver.Address(), "inbox"), &messages.Entries{Data: make([]byte, size)}, sender.inbox)
	}
	sender.Close()
	if gone := next(t, receiver.down); gone != sender.Address() {
		t.Errorf("%s went down", gone)
	}
	if got := receiver.bytes.Load(); got != count*size {
		t.Errorf("%d bytes arrived, want %d", got, count*size)
	}
}

// As the last answer to a ping may, this message opens a connection that the monitor does not know.
func TestCloseLeavesNoConnectionAtAPeer(t *testing.T) {
	served := func() int {
		stacks := make([]byte, 4<<20)
		return strings.Count(string(stacks[:runtime.Stack(stacks, true)]), "(*endpointReader).Receive(")
	}
	receiver, sender := startProcess(t, testConfig()), startProcess(t, testConfig())
	defer receiver.Close()
	before := served()
	sender.sendBytes(receiver.Address(), "inbox", 1)
	eventually(t, "the message arrives", func() bool { return receiver.bytes.Load() > 0 })
	sender.Close()
	eventually(t, "the connection ends", func() bool { return served() <= before })
}

// Whoever lists a process keeps a goroutine that dials it.
func TestProcessThatClosesIsUnlistedAtOnce(t *testing.T) {
	seed := startProcess(t, testConfig())
	defer seed.Close()
	for range 12 {
		visitor := startProcess(t, testConfig(seed.GossipAddress()))
		for !seed.gossip.lists(visitor.GossipAddress()) || !visitor.gossip.lists(seed.GossipAddress()) {
			time.Sleep(time.Millisecond)
		}
		visitor.Close()
	}
	// In this time probes could not unlist more than a few.
	for deadline := time.Now().Add(5 * time.Second); seed.gossip.list.NumMembers() > 1; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d of 12 processes that closed are still listed", seed.gossip.list.NumMembers()-1)
		}
	}
}

func TestSubmittersDoNotListEachOther(t *testing.T) {
	node := startProcess(t, testConfig())
	defer node.Close()
	c := testConfig(node.GossipAddress())
	c.Trusts = func(key ed25519.PublicKey) bool { return key.Equal(KeyOf(node.Address())) }
	first := startProcess(t, c)
	defer first.Close()
	next(t, node.up)
	second := startProcess(t, c)
	defer second.Close()
	if _, err := second.gossip.list.Join([]string{first.GossipAddress(), node.GossipAddress()}); err != nil {
		t.Fatal(err)
	}
	if second.gossip.lists(first.GossipAddress()) || !second.gossip.lists(node.GossipAddress()) {
		t.Errorf("it lists %v, and not just itself and the node", second.gossip.list.Members())
	}
}

func TestBusyPortIsNamed(t *testing.T) {
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = busy.Close() }()
	gossip, actors := testConfig(), testConfig()
	gossip.GossipPort = busy.Addr().(*net.TCPAddr).Port
	actors.ActorPort = gossip.GossipPort
	for _, c := range []Config{gossip, actors} {
		if _, err := Listen(c); err == nil || !strings.HasPrefix(err.Error(), "cannot listen on "+busy.Addr().String()) {
			t.Errorf("got %v", err)
		}
	}
}
