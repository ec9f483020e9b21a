package actors

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// messageKinds returns an empty message of every type that parties send.
func messageKinds() (kinds []messages.Message) {
	all := messages.File_messages_proto.Messages()
	for i := range all.Len() {
		kind, _ := protoregistry.GlobalTypes.FindMessageByName(all.Get(i).FullName())
		if m, ok := kind.New().Interface().(messages.Message); ok {
			kinds = append(kinds, m)
		}
	}
	return kinds
}

// spoilt solves a small problem while spoil may replace the messages of one party. It gives up
// after a while, since a message that has been replaced may be awaited for ever.
func spoilt(t *testing.T, p Protocol, culprit int, patience time.Duration, spoil func(messages.Message) messages.Message) error {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	_, err := solve(ctx, denseProblem(3, 2), Options{Protocol: p}, hooks{configure: func(system *actor.ActorSystem, c *party.Config) {
		agent := func(i int) *actor.PID { return system.NewLocalPID(fmt.Sprint("run/party-", i)) }
		c.Network = func(from, to int, m messages.Message, _ func()) {
			switch m.(type) {
			case *messages.Complete, *messages.Stop, *messages.Abort: // or the run could not be ended
			default:
				if header := m.GetHeader(); from == culprit {
					m = spoil(m)
					m.SetHeader(header)
				}
			}
			system.Root.RequestWithCustomSender(agent(to), m, agent(from))
		}
	}})
	return err
}

var fuzzedProtocols = []Protocol{
	{RevealTotal: true, Beam: 2}, {Comparator: SharedComparator}, {Circuit: AdderCircuit},
	{Algorithm: SyncBB}, {Shares: PaillierShares}, {Algorithm: PSyncBB},
}

// FuzzPeerMessages replaces one message with another of any type, or merges bytes into it.
// A party that cheats can spoil the answer, but no actor may panic, and the run must end.
func FuzzPeerMessages(f *testing.F) {
	kinds := messageKinds()
	for i := range 2 * len(kinds) {
		f.Add(uint8(i%4), uint8(i), uint8(3*i), uint8(i), []byte{0x10, byte(i), 0x1a, 1, 0xff})
		f.Add(uint8(i%4), uint8(i), uint8(i), uint8(255), []byte{0x12, 2, 0xff, 0xff, 0x18, byte(i)})
	}
	f.Fuzz(func(t *testing.T, method, culprit, place, kind uint8, data []byte) {
		// The methods with Paillier keys are a hundred times slower, so they come up rarely.
		p, patience := fuzzedProtocols[method%4], 100*time.Millisecond
		if method >= 252 {
			p, patience = fuzzedProtocols[4+method%2], 2*time.Second
		}
		if testing.Short() && place%8 != 0 {
			t.Skip()
		}
		sent := make(chan int, 1)
		sent <- 0
		err := spoilt(t, p, int(culprit%3), patience, func(m messages.Message) messages.Message {
			count := <-sent
			if sent <- count + 1; count != int(place) {
				return m
			}
			if int(kind) < len(kinds) {
				m = proto.CloneOf(kinds[kind])
			}
			_ = proto.UnmarshalOptions{Merge: true}.Unmarshal(data, m) // what it could read stays
			return m
		})
		if err != nil && (strings.Contains(err.Error(), "internal error") || strings.Contains(err.Error(), ": actor ")) {
			t.Fatal(err)
		}
	})
}

func TestCutPayloadsAreBlamedOnTheirSender(t *testing.T) {
	for name, culprit := range map[protoreflect.Name]int{
		"Hello": 1, "Shifts": 1, "Entries": 1, "CPA": 1, "NewOptimumFound": 2, "Ranking": 1, "CompareStep": 1, "GarbleStep": 1,
		"TransferOffer": 1, "TransferAnswer": 1, "TransferExtend": 1,
	} {
		err := spoilt(t, fuzzedProtocols[0], culprit, time.Minute, func(m messages.Message) messages.Message {
			if r := m.ProtoReflect(); r.Descriptor().Name() == name {
				r.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
					if field.Kind() == protoreflect.BytesKind {
						r.Set(field, protoreflect.ValueOfBytes(value.Bytes()[1:]))
					}
					return true
				})
			}
			return m
		})
		if want := fmt.Sprintf(`message from "a%d"`, culprit); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}
