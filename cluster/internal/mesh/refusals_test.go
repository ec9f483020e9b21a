//go:build !race

package mesh

import (
	"bytes"
	"crypto/ed25519"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/messages"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never came about that %s", what)
		}
	}
}

func (p *process) sendBytes(address, id string, count int) {
	p.System.Root.RequestWithCustomSender(actor.NewPID(address, id), &messages.Entries{Data: make([]byte, count)}, p.inbox)
}

func TestWrongGossipKeyCannotJoin(t *testing.T) {
	seed := startProcess(t, testConfig())
	defer seed.Close()
	c := testConfig(seed.GossipAddress())
	c.GossipKey = bytes.Repeat([]byte{1}, GossipKeySize)
	outsider := startProcess(t, c)
	defer outsider.Close()
	eventually(t, "the join failed", func() bool { return outsider.SeedError(seed.GossipAddress()) != nil })
	if seed.gossip.list.NumMembers() != 1 || outsider.gossip.list.NumMembers() != 1 || len(seed.up)+len(outsider.up) > 0 {
		t.Error("the two processes met")
	}
}

// The gossip key is shared, so it must not be enough.
func TestUntrustedKeyIsListedButNeverUp(t *testing.T) {
	c, outside := testConfig(), testConfig()
	c.Trusts = func(key ed25519.PublicKey) bool { return !key.Equal(outside.Key.Public()) }
	seed := startProcess(t, c)
	defer seed.Close()
	outside.Seeds = []string{seed.GossipAddress()}
	outsider := startProcess(t, outside)
	defer outsider.Close()
	eventually(t, "gossip listed the outsider", func() bool { return seed.gossip.list.NumMembers() == 2 })
	bounce, err := outsider.System.Root.RequestFuture(actor.NewPID(seed.Address(), "inbox"), &messages.Entries{Data: []byte{1}}, 5*time.Second).Result()
	if err == nil || seed.bytes.Load() != 0 || len(seed.up)+len(outsider.up) > 0 {
		t.Errorf("the outsider got through: %v, %v", bounce, err)
	}
}

func TestLateMessageKeepsTheConnectionAndStopEndsIt(t *testing.T) {
	a := startProcess(t, testConfig())
	defer a.Close()
	b := startProcess(t, testConfig(a.GossipAddress()))
	defer b.Close()
	next(t, a.up)
	next(t, b.up)
	// b's library answers a message for a stopped actor, on the stream that b's own messages take.
	b.System.Root.Send(actor.NewPID(a.Address(), "inbox"), &actor.DeadLetterResponse{})
	b.sendBytes(a.Address(), "inbox", 3)
	eventually(t, "the message after the bounce arrived", func() bool { return a.bytes.Load() == 3 })
	if len(a.down)+len(b.down) > 0 {
		t.Fatal("a bounce ended the connection")
	}
	b.System.Root.RequestWithCustomSender(actor.NewPID(a.Address(), "inbox"), &actor.PoisonPill{}, b.inbox)
	next(t, b.down)
	next(t, b.up)
	b.sendBytes(a.Address(), "inbox", 4)
	eventually(t, "the inbox, still alive, got the next message", func() bool { return a.bytes.Load() == 7 })
}
