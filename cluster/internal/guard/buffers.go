package guard

import (
	"bufio"
	"net"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc/credentials"
)

// TLS makes a system call for each record of 16 KiB, and each wakes the peer. With bulk data that
// costs more than the protocol does, so the records go through a buffer. Data flows only from the
// side that dialled to the side that listens.

const bufferSize = 256 << 10

// spares holds buffers for all connections. Few are busy at once, so these stay few, and in the cache.
var spares sync.Pool

// borrow returns an empty buffer with room for size bytes.
func borrow(size int) *[]byte {
	if buffer, ok := spares.Get().(*[]byte); ok && cap(*buffer) >= size {
		*buffer = (*buffer)[:0]
		return buffer
	}
	return new(make([]byte, 0, size+size/4))
}

// listener reads ahead under TLS.
type listener struct {
	credentials.TransportCredentials
}

func (l listener) Clone() credentials.TransportCredentials { return l }

func (l listener) ServerHandshake(conn net.Conn) (net.Conn, credentials.AuthInfo, error) {
	conn = direct(conn)
	raw := &readAhead{Conn: conn}
	secure, info, err := l.TransportCredentials.ServerHandshake(raw)
	if err != nil { // a stranger is given no buffer
		return nil, nil, err
	}
	raw.buffer = bufio.NewReaderSize(conn, bufferSize)
	state, _ := info.(credentials.TLSInfo)
	return secure, caller{TLSInfo: state, arrived: &raw.arrived}, nil
}

type readAhead struct {
	net.Conn
	buffer  *bufio.Reader
	arrived atomic.Bool
}

func (r *readAhead) Read(p []byte) (int, error) {
	if r.buffer == nil {
		return r.Conn.Read(p)
	}
	n, err := r.buffer.Read(p)
	if n > 0 {
		r.arrived.Store(true)
	}
	return n, err
}

// gatherer is a connection under TLS. While it holds, what is written to it waits.
type gatherer struct {
	net.Conn
	mu      sync.Mutex
	records *[]byte // nil unless it holds
}

func (g *gatherer) Write(p []byte) (int, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.records == nil {
		return g.Conn.Write(p)
	}
	*g.records = append(*g.records, p...)
	return len(p), nil
}

func (g *gatherer) hold(size int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.records == nil {
		g.records = borrow(size)
	}
}

func (g *gatherer) release() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.records == nil {
		return nil
	}
	_, err := g.Conn.Write(*g.records)
	spares.Put(g.records)
	g.records = nil
	return err
}

// gathered is the connection above TLS. It sends all records of one Write together.
type gathered struct {
	net.Conn
	raw *gatherer
}

func (g gathered) Write(p []byte) (int, error) {
	g.raw.hold(len(p))
	n, err := g.Conn.Write(p)
	if failed := g.raw.release(); failed != nil {
		return 0, failed
	}
	return n, err
}
