//go:build !race

package cluster_test

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// keyedTLS is a client's credentials. change may spoil them.
func keyedTLS(key ed25519.PrivateKey, change func(*tls.Config)) credentials.TransportCredentials {
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	der, _ := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	config := &tls.Config{InsecureSkipVerify: true, Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}}
	if change != nil {
		change(config)
	}
	return credentials.NewTLS(config)
}

func (h *guardedHost) client(t *testing.T, creds credentials.TransportCredentials) remote.RemotingClient {
	conn, err := grpc.NewClient("passthrough:///"+h.address, grpc.WithTransportCredentials(creds), grpc.WithNoProxy())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return remote.NewRemotingClient(conn)
}

// offer sends one message on a new stream, and returns the code with which the server ends it.
func offer(t *testing.T, client remote.RemotingClient, m *remote.RemoteMessage) codes.Code {
	ctx, cancel := context.WithTimeout(t.Context(), guardPatience)
	defer cancel()
	stream, err := client.Receive(ctx)
	if err == nil {
		_, _ = stream.Send(m), stream.CloseSend() // Recv gives the cause
	}
	for err == nil {
		_, err = stream.Recv()
	}
	if errors.Is(err, io.EOF) {
		return codes.OK
	}
	return status.Code(err)
}

// batchOf packs a message as the library would. change may spoil it.
func batchOf(from, to *actor.PID, m proto.Message, change func(*remote.MessageBatch, *remote.MessageEnvelope)) *remote.RemoteMessage {
	data, _ := proto.Marshal(m)
	b := &remote.MessageBatch{
		TypeNames: []string{string(proto.MessageName(m))}, Targets: []*actor.PID{to}, Senders: []*actor.PID{from},
		Envelopes: []*remote.MessageEnvelope{{MessageData: data, Sender: 1}},
	}
	if change != nil {
		change(b, b.Envelopes[0])
	}
	return &remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: b}}
}

// The fourth host is trusted, but is no party to the run.
func TestGuardRefusesBadClientsInMidSearch(t *testing.T) {
	type (
		batch    = remote.MessageBatch
		envelope = remote.MessageEnvelope
	)
	hosts, peers := guardedHosts(t, 4)
	server, fourth := hosts[0], hosts[3]
	paused, resume := hosts[1].pause(server.address)
	defer resume()
	for _, h := range hosts[:3] {
		h.start(t, peers)
	}
	wait := solveAcross(t, hosts, "party-1")
	var hello *messages.Hello
	select {
	case hello = <-paused:
	case <-time.After(guardPatience):
		t.Fatal("the search never began")
	}
	own, peer := actor.NewPID(fourth.address, "party-1"), actor.NewPID(hosts[1].address, "party-1")
	party, inbox := actor.NewPID(server.address, "party-1"), actor.NewPID(server.address, "inbox")
	text := func(change func(*batch, *envelope)) *remote.RemoteMessage {
		return batchOf(own, inbox, wrapperspb.String("refused"), change)
	}
	abort := &messages.Abort{Header: &messages.Header{Run: hello.GetHeader().GetRun(), From: 1, Step: 1 << 30}}

	_, stranger, _ := ed25519.GenerateKey(nil)
	for name, creds := range map[string]credentials.TransportCredentials{
		"plaintext":          insecure.NewCredentials(),
		"no key":             keyedTLS(stranger, func(c *tls.Config) { c.Certificates = nil }),
		"an untrusted key":   keyedTLS(stranger, nil),
		"only a public half": keyedTLS(fourth.key, func(c *tls.Config) { c.Certificates[0].PrivateKey = stranger }),
		"TLS 1.2":            keyedTLS(fourth.key, func(c *tls.Config) { c.MaxVersion = tls.VersionTLS12 }),
	} {
		if got := offer(t, server.client(t, creds), text(nil)); got != codes.Unavailable {
			t.Errorf("%s: got %s", name, got)
		}
	}

	client := server.client(t, keyedTLS(fourth.key, nil))
	for name, m := range map[string]*remote.RemoteMessage{
		"another's address": {MessageType: &remote.RemoteMessage_ConnectRequest{ConnectRequest: &remote.ConnectRequest{
			ConnectionType: &remote.ConnectRequest_ServerConnection{ServerConnection: &remote.ServerConnection{Address: hosts[1].address}},
		}}},
		"nothing":                     {},
		"another's sender":            batchOf(peer, party, abort, nil),
		"no sender":                   batchOf(own, party, abort, func(_ *batch, e *envelope) { e.Sender = 0 }),
		"a target at another host":    batchOf(own, peer, abort, nil),
		"a party's message elsewhere": batchOf(own, inbox, abort, nil),
		"a host's message to a party": batchOf(own, party, wrapperspb.String(""), nil),
		"Stop":                        batchOf(own, party, &actor.Stop{}, nil),
		"PoisonPill":                  batchOf(own, inbox, &actor.PoisonPill{}, nil),
		"Terminated":                  batchOf(own, party, &actor.Terminated{Who: peer}, nil),
		"the activator":               batchOf(own, actor.NewPID(server.address, "activator"), &remote.ActorPidRequest{Kind: "x"}, nil),
		"an unknown type":             text(func(b *batch, _ *envelope) { b.TypeNames[0] = "no.Such" }),
		"a type index":                text(func(_ *batch, e *envelope) { e.TypeId = 1 }),
		"a target index":              text(func(_ *batch, e *envelope) { e.Target = -1 }),
		"a sender index":              text(func(_ *batch, e *envelope) { e.Sender = 2 }),
		"a serializer":                text(func(_ *batch, e *envelope) { e.SerializerId = 1 }),
		"a large message":             text(func(_ *batch, e *envelope) { e.MessageData = make([]byte, guard.MaxMessage+1) }),
		"a long batch":                text(func(b *batch, _ *envelope) { b.Envelopes = slices.Repeat(b.Envelopes, 33) }),
	} {
		if got := offer(t, client, m); got != codes.PermissionDenied {
			t.Errorf("%s: got %s", name, got)
		}
	}
	if got := offer(t, client, text(func(_ *batch, e *envelope) { e.MessageData = make([]byte, 40<<20) })); got != codes.ResourceExhausted {
		t.Errorf("a huge batch: got %s", got)
	}
	if got := offer(t, client, batchOf(own, party, abort, func(_ *batch, e *envelope) { e.MessageData = []byte{0xff} })); got != codes.Unknown {
		t.Errorf("a malformed message: got %s", got)
	}
	_, listed := client.ListProcesses(t.Context(), &remote.ListProcessesRequest{})
	_, diagnosed := client.GetProcessDiagnostics(t.Context(), &remote.GetProcessDiagnosticsRequest{Pid: party})
	if status.Code(listed) != codes.PermissionDenied || status.Code(diagnosed) != codes.PermissionDenied {
		t.Errorf("the diagnostic calls: got %v and %v", listed, diagnosed)
	}

	// These pass the guard. It is the party that must drop them.
	for name, got := range map[string]codes.Code{
		"a header in another's name": offer(t, client, batchOf(own, party, abort, nil)),
		"a replay by another":        offer(t, client, batchOf(own, party, hello, nil)),
		"a replay by its sender":     offer(t, server.client(t, keyedTLS(hosts[1].key, nil)), batchOf(peer, party, hello, nil)),
		"an honest message":          offer(t, client, batchOf(own, inbox, wrapperspb.String("honest"), nil)),
	} {
		if got != codes.OK {
			t.Errorf("%s: got %s", name, got)
		}
	}
	server.wantText(t, "honest")
	resume()
	wait()
}
