// Package slowlink gives tests a slow, lossless link on loopback.
package slowlink

import (
	"context"
	"io"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A process behind a link listens on bind, which is the default, and advertises Advertise.
const (
	bind      = "127.0.0.1"
	Advertise = "127.0.0.2"
)

// Link shares one rate between all the connections that come in through it. Their answers are not slowed.
type Link struct {
	BytesPerSecond int
	// Frozen holds all that comes in, and closes nothing.
	Frozen atomic.Bool

	mu   sync.Mutex
	free time.Time // when all that has been taken will have passed
}

// Port returns a free port of bind, to which the same port of Advertise leads until the test ends.
func (l *Link) Port(t testing.TB) int {
	probe, err := net.Listen("tcp", bind+":0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = probe.Close() }()
	behind, _ := probe.Addr().(*net.TCPAddr)
	front, err := net.Listen("tcp", net.JoinHostPort(Advertise, strconv.Itoa(behind.Port)))
	if err != nil {
		t.Skipf("no second loopback address: %v", err)
	}
	t.Cleanup(func() { _ = front.Close() })
	go func() {
		for in, err := front.Accept(); err == nil; in, err = front.Accept() {
			go l.carry(t.Context(), in, behind.String())
		}
	}()
	return behind.Port
}

func (l *Link) carry(ctx context.Context, in net.Conn, address string) {
	defer func() { _ = in.Close() }()
	out, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer func() { _ = out.Close() }()
	go func() {
		_, _ = io.Copy(in, out)
		_ = in.Close()
	}()
	buffer := make([]byte, 8<<10)
	for err == nil && ctx.Err() == nil {
		var n int
		n, err = in.Read(buffer)
		for time.Sleep(l.take(n)); l.Frozen.Load() && ctx.Err() == nil; {
			time.Sleep(10 * time.Millisecond)
		}
		if _, failed := out.Write(buffer[:n]); failed != nil {
			return
		}
	}
}

// take returns how long it is until these bytes have passed.
func (l *Link) take(bytes int) time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	if now := time.Now(); l.free.Before(now) {
		l.free = now
	}
	l.free = l.free.Add(time.Duration(bytes) * time.Second / time.Duration(l.BytesPerSecond))
	return time.Until(l.free)
}
