package guard

import (
	"crypto/ed25519"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/internal/logs"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// FuzzCheck reads whatever passes as the library does, which panics on a bad index or type.
func FuzzCheck(f *testing.F) {
	system := logs.NewSystem(nil)
	policy := Policy{
		System: system,
		Owns:   func(_ ed25519.PublicKey, address string) bool { return address == "peer" },
		Admits: func(d Delivery) bool { return d.Sender != nil && d.Target == "party" && d.BetweenParties() },
	}
	for _, name := range []string{"pcsyncbb.Credit", "actor.Stop", "actor.DeadLetterResponse"} {
		seed, _ := proto.Marshal(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: &remote.MessageBatch{
			TypeNames: []string{"pcsyncbb.Hello", name},
			Targets:   []*actor.PID{system.NewLocalPID("party"), system.NewLocalPID("other")},
			Senders:   []*actor.PID{actor.NewPID("peer", "party")},
			Envelopes: []*remote.MessageEnvelope{{Sender: 1, MessageData: []byte{16, 1}}, {Sender: 1, TypeId: 1}},
		}}})
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var m remote.RemoteMessage
		if proto.Unmarshal(data, &m) != nil || policy.check(nil, &m) != nil {
			return
		}
		batch := m.GetMessageBatch()
		for _, e := range batch.GetEnvelopes() {
			sender, target := batch.GetSenders()[e.GetSender()-1], batch.GetTargets()[e.GetTarget()]
			if sender.GetAddress() != "peer" || !target.Equal(system.NewLocalPID("party")) {
				t.Fatalf("passed a message from %s to %s", sender, target)
			}
			message, err := remote.Deserialize(e.GetMessageData(), batch.GetTypeNames()[e.GetTypeId()], e.GetSerializerId())
			if _, ok := message.(messages.Message); err == nil && !ok {
				t.Fatalf("passed a %T", message)
			}
		}
	})
}
