package guard

import (
	"context"
	"io"
	"sync"
	"sync/atomic"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
)

// streams holds the open streams to other hosts, to make up for two faults of the library's writer.
// It never closes the connection of a try that fails. And it announces the end of every stream by
// address alone, so that late news of an old stream would remove the one that has replaced it.
type streams struct {
	reached func(address string)
	life    context.Context // may be nil

	mu   sync.Mutex
	open map[*stream]string // to the address
}

// hear ends the streams of an endpoint that the library has given up. Their writers may be stuck
// behind data, and would not find out until that had gone.
func (s *streams) hear(event any) {
	e, ok := event.(*remote.EndpointTerminatedEvent)
	if !ok {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for open, address := range s.open {
		if address == e.Address {
			open.announced.Store(true)
			open.cancel()
		}
	}
}

func (s *streams) add(open *stream) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open[open] = open.conn.Target()
}

func (s *streams) remove(open *stream) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, open)
}

func (s *streams) start(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string,
	streamer grpc.Streamer, options ...grpc.CallOption,
) (grpc.ClientStream, error) {
	ctx, cancel := context.WithCancel(metadata.AppendToOutgoingContext(ctx, receiptsHeader, "1"))
	if s.life != nil {
		forget := context.AfterFunc(s.life, func() { _ = conn.Close() })
		context.AfterFunc(ctx, func() { forget() })
	}
	inner, err := streamer(ctx, desc, conn, method, options...)
	if err != nil {
		cancel()
		_ = conn.Close()
		return nil, err
	}
	return &stream{ClientStream: inner, all: s, conn: conn, cancel: cancel}, nil
}

// stream is the one stream of a connection.
type stream struct {
	grpc.ClientStream
	all    *streams
	conn   *grpc.ClientConn
	cancel context.CancelFunc
	// connected is set once the peer has answered. From then on the writer closes conn.
	connected atomic.Bool
	// announced is set once the library knows that this stream is over, and broken if a send failed.
	announced, broken atomic.Bool
}

func (s *stream) SendMsg(m any) error {
	err := s.ClientStream.SendMsg(m)
	if err != nil {
		s.broken.Store(true)
		s.abandonTry()
	}
	return err
}

// CloseSend is called by a writer that stops: after a failed send, or else since it was told to.
func (s *stream) CloseSend() error {
	if !s.broken.Load() {
		s.announced.Store(true)
	}
	return s.ClientStream.CloseSend()
}

func (s *stream) RecvMsg(m any) error {
	message, _ := m.(*remote.RemoteMessage)
	err := s.ClientStream.RecvMsg(m)
	for err == nil && isReceipt(message) {
		if s.all.reached != nil {
			s.all.reached(s.conn.Target())
		}
		err = s.ClientStream.RecvMsg(m)
	}
	if err == nil {
		if !s.connected.Swap(true) {
			s.all.add(s)
		}
		return nil
	}
	s.all.remove(s)
	s.cancel()
	s.abandonTry()
	if s.announced.Load() {
		return io.EOF // the one end that the library passes over in silence
	}
	return err
}

func (s *stream) abandonTry() {
	if !s.connected.Load() {
		s.cancel()
		_ = s.conn.Close()
	}
}
