//go:build !race

package mesh

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc/grpclog"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/slowlink"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// across starts two processes that are up, with the receiver behind the link.
func across(t *testing.T, link *slowlink.Link, interval time.Duration) (sender, receiver *process) {
	c := testConfig()
	c.interval = interval
	sender = startProcess(t, c)
	c = testConfig(sender.GossipAddress())
	c.interval, c.Advertise, c.ActorPort = interval, slowlink.Advertise, link.Port(t)
	receiver = startProcess(t, c)
	t.Cleanup(receiver.Close)
	next(t, sender.up)
	next(t, receiver.up)
	return sender, receiver
}

// The one message takes twice as long as a peer may be silent.
func TestSlowLinkIsAliveAndFrozenLinkIsNot(t *testing.T) {
	t.Parallel()
	const size = 1 << 20
	link := &slowlink.Link{BytesPerSecond: size / 4}
	sender, receiver := across(t, link, 220*time.Millisecond)
	defer sender.Close()
	sender.sendBytes(receiver.Address(), "inbox", size)
	eventually(t, "the message arrived", func() bool { return receiver.bytes.Load() == size || len(sender.down)+len(receiver.down) > 0 })
	if len(sender.down)+len(receiver.down) > 0 {
		t.Fatal("a slow peer was taken for dead")
	}
	link.Frozen.Store(true)
	defer link.Frozen.Store(false)
	next(t, receiver.down)
	next(t, sender.down)
}

func (p *process) post(address string, wholes ...[]*messages.Entries) {
	pid := p.System.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
		if _, ok := ctx.Message().(*actor.Started); ok {
			for _, whole := range wholes {
				Send(ctx, actor.NewPID(address, "inbox"), whole)
			}
		}
	}))
	_ = p.System.Root.PoisonFuture(pid).Wait()
}

func TestParcelsAllArriveButCloseWaitsForOneWindow(t *testing.T) {
	t.Parallel()
	const size = 4 * window
	large := slices.Repeat([]*messages.Entries{{Data: make([]byte, PieceSize)}}, size/PieceSize)
	link := &slowlink.Link{BytesPerSecond: 8 << 20}
	sender, receiver := across(t, link, pingInterval)
	sender.post(receiver.Address(), large)
	eventually(t, "the whole arrived", func() bool { return receiver.bytes.Load() == size })

	link.Frozen.Store(true)
	sender.post(receiver.Address(), large, []*messages.Entries{{Data: []byte{1}}})
	time.AfterFunc(300*time.Millisecond, func() { link.Frozen.Store(false) })
	sender.Close()
	eventually(t, "the last byte arrived", func() bool { return receiver.bytes.Load()%PieceSize == 1 })
	if got := receiver.bytes.Load() - size; got > 2*window {
		t.Errorf("Close waited for %d bytes", got)
	}
}

// The old writer is idle, or else stuck behind more data than the connection holds.
func TestEndOfAnOldConnectionSparesTheNew(t *testing.T) {
	t.Parallel()
	link := &slowlink.Link{BytesPerSecond: 1 << 30}
	sender, receiver := across(t, link, pingInterval)
	defer sender.Close()
	var ends atomic.Int64
	sender.System.EventStream.Subscribe(func(event any) {
		if _, ok := event.(*remote.EndpointTerminatedEvent); ok {
			ends.Add(1)
		}
	})
	for round, backlog := range []int{0, 40, 0} {
		link.Frozen.Store(true)
		for range backlog {
			sender.sendBytes(receiver.Address(), "inbox", 1<<20)
		}
		sender.System.EventStream.Publish(&remote.EndpointTerminatedEvent{Address: receiver.Address()})
		sender.sendBytes(receiver.Address(), "inbox", 1)
		link.Frozen.Store(false)
		next(t, sender.down)
		next(t, sender.up)
		if got := ends.Load(); got != int64(round+1) {
			t.Fatalf("%d ends were announced for %d connections", got, round+1)
		}
		eventually(t, "the new connection delivered", func() bool { return receiver.bytes.Load()%(1<<20) == int64(round+1) })
	}
}

func TestSeedsAreLeftToTheSystemsResolver(t *testing.T) {
	if path := lanConfig().DNSConfigPath; path != "" {
		t.Fatalf("memberlist would itself ask the server in %s", path)
	}
	var asked atomic.Bool
	defer func(plain *net.Resolver) { net.DefaultResolver = plain }(net.DefaultResolver)
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		asked.Store(true)
		return nil, errors.New("no server")
	}}
	p := startProcess(t, testConfig())
	defer p.Close()
	if _, err := p.gossip.list.Join([]string{"seed.invalid:7946"}); err == nil || !asked.Load() {
		t.Errorf("the resolver was not asked: %v", err)
	}
}

type spy struct {
	grpclog.LoggerV2
	heard atomic.Bool
}

func (s *spy) Error(args ...any) {
	if text, ok := args[0].(string); ok && strings.HasPrefix(text, "the host's") {
		s.heard.Store(true)
	}
}

func TestHostKeepsItsGRPCLogger(t *testing.T) {
	logger := &spy{LoggerV2: grpclog.NewLoggerV2(io.Discard, io.Discard, io.Discard)}
	grpclog.SetLoggerV2(logger)
	startProcess(t, testConfig()).Close()
	if grpclog.Error("the host's own line"); !logger.heard.Load() {
		t.Error("the logger was replaced")
	}
}
