package guard

import (
	"bytes"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/protobuf/proto"
)

// FuzzDecode compares the codec with the library's. It may refuse more, but not what the library writes.
func FuzzDecode(f *testing.F) {
	for _, m := range []*remote.RemoteMessage{
		{MessageType: &remote.RemoteMessage_ConnectRequest{ConnectRequest: &remote.ConnectRequest{}}},
		{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: &remote.MessageBatch{
			TypeNames: []string{"a", "b"}, Targets: []*actor.PID{actor.NewPID("here", "x")}, Senders: []*actor.PID{actor.NewPID("there", "y")},
			Envelopes: []*remote.MessageEnvelope{{MessageData: bytes.Repeat([]byte{7}, 2000), Sender: 1}, {TypeId: 1}},
		}}},
	} {
		data, _ := proto.Marshal(m)
		f.Add(data)
		f.Add(data[:len(data)-1])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, want := &remote.RemoteMessage{}, &remote.RemoteMessage{}
		err, plainErr := decode(data, got), proto.Unmarshal(data, want)
		if err == nil && (plainErr != nil || !proto.Equal(got, want)) {
			t.Fatalf("got %v; the library gives %v, %v", got, want, plainErr)
		}
		if plainErr != nil {
			return
		}
		written, err := codec{}.Marshal(want)
		if err == nil {
			err = codec{}.Unmarshal(written, &frame{message: got})
		}
		if err != nil || !proto.Equal(got, want) {
			t.Fatalf("%v came back as %v, %v", want, got, err)
		}
		if err := proto.Unmarshal(written.Materialize(), got); err != nil || !proto.Equal(got, want) {
			t.Fatalf("the library reads %v as %v, %v", want, got, err)
		}
	})
}
