//go:build !race

package cluster_test

import (
	"context"
	"errors"
	"io"
	"net"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

// A connection that is left open dials again a second later, and for ever.
func TestGuardClosesTheConnectionOfAFailedTry(t *testing.T) {
	t.Parallel()
	hosts, peers := guardedHosts(t, 2)
	listener, err := net.Listen("tcp", hosts[1].address)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	calls := make(chan struct{}, 16)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			calls <- struct{}{}
			_ = conn.Close()
		}
	}()
	hosts[0].start(t, peers)
	// The library gives up two seconds after its one try.
	_, _ = hosts[0].system.Root.RequestFuture(actor.NewPID(hosts[1].address, "inbox"), wrapperspb.String(""), guardPatience).Result()
	if len(calls) != 1 {
		t.Errorf("one try made %d connections", len(calls))
	}
}

func TestGuardSendsReceiptsOnlyToThoseWhoAsk(t *testing.T) {
	t.Parallel()
	hosts, peers := guardedHosts(t, 2)
	hosts[0].start(t, peers)
	open := func(ctx context.Context) remote.Remoting_ReceiveClient {
		stream, err := hosts[0].client(t, keyedTLS(hosts[1].key, nil)).Receive(ctx)
		if err != nil {
			t.Fatal(err)
		}
		_ = stream.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_ConnectRequest{ConnectRequest: &remote.ConnectRequest{
			ConnectionType: &remote.ConnectRequest_ServerConnection{ServerConnection: &remote.ServerConnection{Address: hosts[1].address}},
		}}})
		if m, err := stream.Recv(); m.GetConnectResponse() == nil {
			t.Fatalf("got %v, %v", m, err)
		}
		return stream
	}
	ctx, cancel := context.WithTimeout(t.Context(), guardPatience)
	defer cancel()
	bare, asking := open(ctx), open(metadata.AppendToOutgoingContext(ctx, "pcsyncbb-receipts", "1"))
	if m, err := asking.Recv(); err != nil || m.GetMessageType() != nil {
		t.Errorf("got %v, %v; want a receipt", m, err)
	}
	time.Sleep(100 * time.Millisecond)
	_ = bare.CloseSend()
	if m, err := bare.Recv(); !errors.Is(err, io.EOF) {
		t.Errorf("a bare remote got %v, %v", m, err)
	}
}
