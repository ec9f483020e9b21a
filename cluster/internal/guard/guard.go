// Package guard makes Proto.Actor's remote safe to run between organisations.
//
// Left alone, remote is plaintext, believes any sender, lets any peer stop any actor or crash
// the process, and drops large batches without a word. The guard adds mutual TLS 1.3 pinned to
// keys, and checks each message before the library reads it. A refusal ends that peer's stream.
package guard

import (
	"context"
	"crypto/ed25519"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/pcsyncbb/pcsyncbb/messages"
)

const (
	// MaxMessage is the size of the largest message: a chunk of 1 MiB, and room for its header.
	MaxMessage = 1<<20 + 1<<16
	// batchSize is how many messages the library may pack into one, whatever their sizes.
	batchSize = 32
	window    = 16 << 20
	// ConnectTimeout is how long a peer has to complete a handshake.
	ConnectTimeout = 5 * time.Second
	// A connection that is silent for idle gets a ping, and is closed after patience more. gRPC also
	// makes patience the socket's TCP_USER_TIMEOUT, so it must outlast the silence that a mesh allows.
	idle     = 10 * time.Second
	patience = 15 * time.Second
)

// Policy says whom to believe. Its functions are called from many goroutines.
type Policy struct {
	System *actor.ActorSystem
	Key    ed25519.PrivateKey
	// Trusts says whether a key may connect at all.
	Trusts func(ed25519.PublicKey) bool
	// Owns says whether a Proto.Actor address belongs to a key.
	Owns func(key ed25519.PublicKey, address string) bool
	// Admits says whether a message may be delivered.
	Admits func(Delivery) bool
	// Dial, if set, opens the connection to an address.
	Dial func(ctx context.Context, address string) (net.Conn, error)
	// Heard and Reached, if set, are told once in each Interval of each address from which bytes
	// are arriving, and of each at which ours are.
	Heard, Reached func(address string)
	// Interval is a second if it is zero.
	Interval time.Duration
	// Life, if set, closes all connections to others when it ends, and any that is opened later.
	Life context.Context
}

// Delivery describes a message from a trusted key.
type Delivery struct {
	Key ed25519.PublicKey
	// Sender is nil, or has an address that Key owns.
	Sender *actor.PID
	// Target is the id of an actor in this system.
	Target string
	// Type is the message's full protobuf name. The type is known to this program.
	Type string
}

// BetweenParties reports whether the message is one of the solver's protocol.
func (d Delivery) BetweenParties() bool {
	kind, err := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(d.Type))
	if err != nil {
		return false
	}
	_, ok := kind.Zero().Interface().(messages.Message)
	return ok
}

// Apply sets a remote's options. It replaces the server and dial options that were there.
func (p Policy) Apply(config *remote.Config) error {
	own, err := certificate(p.Key)
	if err != nil {
		return err
	}
	config.ServerOptions = []grpc.ServerOption{
		grpc.Creds(listener{pinned(own, p.Trusts)}), grpc.ConnectionTimeout(ConnectTimeout),
		grpc.ForceServerCodecV2(codec{}), grpc.UnaryInterceptor(refuseCall), grpc.StreamInterceptor(p.serve),
		grpc.MaxRecvMsgSize(batchSize * MaxMessage), grpc.MaxConcurrentStreams(4),
		grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window), grpc.ReadBufferSize(0),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: idle, Timeout: patience}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: time.Second, PermitWithoutStream: true}),
	}
	out := &streams{open: map[*stream]string{}, reached: p.Reached, life: p.Life}
	p.System.EventStream.Subscribe(out.hear)
	config.DialOptions = []grpc.DialOption{
		grpc.WithTransportCredentials(dialler{TransportCredentials: pinned(own, p.Trusts), own: own, policy: p}),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: ConnectTimeout}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: idle, Timeout: patience}), grpc.WithStreamInterceptor(out.start),
		// With a window that adapts, gRPC would answer each receipt with a ping, and so earn another.
		grpc.WithStaticStreamWindowSize(bufferSize), grpc.WithStaticConnWindowSize(bufferSize),
		grpc.WithWriteBufferSize(bufferSize), grpc.WithNoProxy(), grpc.WithDefaultCallOptions(grpc.ForceCodecV2(codec{})),
	}
	if p.Dial != nil {
		config.DialOptions = append(config.DialOptions, grpc.WithContextDialer(p.Dial))
	}
	config.EndpointWriterBatchSize, config.EndpointWriterQueueSize, config.EndpointManagerQueueSize = batchSize, 1024, 1024
	return nil
}

// refuseCall stands in for the library's two diagnostic calls, which panic.
func refuseCall(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
	return nil, status.Error(codes.PermissionDenied, "no calls are served")
}

func (p Policy) serve(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handler grpc.StreamHandler) (err error) {
	defer func() {
		if recover() != nil {
			err = status.Error(codes.InvalidArgument, "a message could not be read")
		}
	}()
	from, _ := peer.FromContext(stream.Context())
	info, _ := from.AuthInfo.(caller)
	key := peerKey(info.State)
	if key == nil {
		return status.Error(codes.Unauthenticated, "a key is required")
	}
	c := &checked{ServerStream: stream, policy: p, key: key, from: from.Addr, arrived: info.arrived}
	defer c.end()
	return handler(server, c)
}

// checked is a stream that lets the library see only what passes the policy.
type checked struct {
	grpc.ServerStream
	policy Policy
	key    ed25519.PublicKey
	from   net.Addr
	frame  frame

	arrived *atomic.Bool
	greeted bool
	sending sync.Mutex // guards over
	over    bool
}

func (c *checked) RecvMsg(m any) error {
	message, _ := m.(*remote.RemoteMessage)
	c.frame.expect(message)
	if err := c.ServerStream.RecvMsg(&c.frame); err != nil {
		return err
	}
	if err := c.policy.check(c.key, message); err != nil {
		c.policy.System.Logger().Warn("refused a peer's message", "from", c.from.String(), "reason", err.Error())
		return status.Error(codes.PermissionDenied, err.Error())
	}
	if connect := message.GetConnectRequest().GetServerConnection(); connect != nil && !c.greeted {
		c.greeted = true
		go c.acknowledge(connect.GetAddress())
	}
	return nil
}

// check removes bounces that are not admitted. It never quotes the message, which is secret or hostile.
func (p Policy) check(key ed25519.PublicKey, m *remote.RemoteMessage) error {
	if connect := m.GetConnectRequest().GetServerConnection(); connect != nil {
		if !p.Owns(key, connect.GetAddress()) {
			return errors.New("the peer claims an address that is not its own")
		}
		return nil
	}
	batch := m.GetMessageBatch()
	if batch == nil || len(batch.GetEnvelopes()) > batchSize {
		return errors.New("it is not a batch of messages within the limit")
	}
	for _, sender := range batch.GetSenders() {
		if !p.Owns(key, sender.GetAddress()) {
			return errors.New("the sender is not the peer's own actor")
		}
	}
	for _, target := range batch.GetTargets() {
		if target.GetAddress() != p.System.Address() {
			return errors.New("the target is not at this address")
		}
	}
	for _, name := range batch.GetTypeNames() {
		if _, err := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(name)); err != nil {
			return errors.New("the type is unknown")
		}
	}
	admitted := batch.GetEnvelopes()[:0]
	for _, envelope := range batch.GetEnvelopes() {
		switch err := p.checkEnvelope(key, batch, envelope); {
		case err == nil:
			admitted = append(admitted, envelope)
		case !errors.Is(err, errBounce):
			return err
		}
	}
	batch.Envelopes = admitted
	return nil
}

// errBounce marks the library's own answer to a message for an actor that has stopped. Every
// run ends with a few. To end the stream over one would fail the other runs that share it.
var errBounce = errors.New("it is a notice of a dead letter")

func (p Policy) checkEnvelope(key ed25519.PublicKey, batch *remote.MessageBatch, e *remote.MessageEnvelope) error {
	within := func(index int32, count int) bool { return index >= 0 && int(index) < count }
	switch {
	// Senders count from 1, and 0 is none.
	case !within(e.GetTypeId(), len(batch.GetTypeNames())), !within(e.GetTarget(), len(batch.GetTargets())),
		!within(e.GetSender(), len(batch.GetSenders())+1), e.GetSerializerId() != 0:
		return errors.New("an index is out of range")
	case len(e.GetMessageData()) > MaxMessage:
		return errors.New("it is over the size limit")
	}
	d := Delivery{Key: key, Target: batch.GetTargets()[e.GetTarget()].GetId(), Type: batch.GetTypeNames()[e.GetTypeId()]}
	if e.GetSender() > 0 {
		d.Sender = batch.GetSenders()[e.GetSender()-1]
	}
	switch {
	case p.Admits(d):
		return nil
	case d.Type == "actor.DeadLetterResponse":
		return errBounce
	}
	return errors.New("this peer may not send this type to this actor")
}
