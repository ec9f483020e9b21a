//go:build !race

package guard

import (
	"context"
	"crypto/ed25519"
	"net"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"golang.org/x/sys/unix"
	"google.golang.org/grpc"

	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

// TCP sends again 6.2 s and 12.6 s after a loss, so it is the second that ends an outage of 9 s.
func TestSocketOutlastsAnOutage(t *testing.T) {
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = server.Close() }()
	socket, err := net.Dial("tcp", server.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	_, key, _ := ed25519.GenerateKey(nil)
	config := remote.Configure("127.0.0.1", 0)
	policy := Policy{System: logs.NewSystem(nil), Key: key, Dial: func(context.Context, string) (net.Conn, error) { return socket, nil }}
	if err := policy.Apply(config); err != nil {
		t.Fatal(err)
	}
	conn, err := grpc.NewClient("passthrough:///peer", config.DialOptions...)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	conn.Connect()
	// gRPC has set the socket's options by the time that TLS begins.
	accepted, err := server.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = accepted.Close() }()
	_, _ = accepted.Read(make([]byte, 1))
	raw, _ := socket.(*net.TCPConn).SyscallConn()
	var limit int
	_ = raw.Control(func(fd uintptr) { limit, err = unix.GetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT) })
	if got := time.Duration(limit) * time.Millisecond; err != nil || got < 13*time.Second {
		t.Errorf("the socket gives up after %v (%v)", got, err)
	}
}
