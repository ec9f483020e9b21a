package guard

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"net"
	"os"
	"testing"
	"time"
)

func socketPair(t *testing.T) (near, far net.Conn) {
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = server.Close() }()
	if near, err = net.Dial("tcp", server.Addr().String()); err == nil {
		far, err = server.Accept()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = near.Close(), far.Close() })
	return direct(near), direct(far)
}

func TestDirectCarriesMoreThanASocketHolds(t *testing.T) {
	near, far := socketPair(t)
	want := make([]byte, 12<<20)
	_, _ = rand.Read(want)
	go func() {
		_, _ = near.Write(want)
		_ = near.Close()
	}()
	if got, err := io.ReadAll(far); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %d bytes, %v; want the %d that were written", len(got), err, len(want))
	}
}

func TestDirectHeedsDeadlinesAndCloses(t *testing.T) {
	near, far := socketPair(t)
	_ = near.SetReadDeadline(time.Now().Add(time.Millisecond))
	if _, err := near.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("past the deadline, got %v", err)
	}
	time.AfterFunc(time.Millisecond, func() { _ = far.Close() })
	if _, err := far.Read(make([]byte, 1)); !errors.Is(err, net.ErrClosed) {
		t.Errorf("after Close, got %v", err)
	}
	if n, err := near.Write(make([]byte, 12<<20)); err == nil {
		t.Errorf("wrote %d bytes to a peer that has gone", n)
	}
}
