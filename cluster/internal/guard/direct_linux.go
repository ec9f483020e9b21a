//go:build !race

package guard

import (
	"io"
	"net"
	"os"
	"syscall"
	"unsafe"
)

// direct returns a connection that reads and writes without telling Go's scheduler. These calls never
// block, but the scheduler cannot know: it wakes its monitor thread for each, and hands the processor
// to another thread during a long one. The race detector needs the ordinary calls.
func direct(conn net.Conn) net.Conn {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return conn
	}
	raw, err := tcp.SyscallConn()
	if err != nil {
		return conn
	}
	return socket{Conn: conn, raw: raw}
}

type socket struct {
	net.Conn
	raw syscall.RawConn
}

func (s socket) Read(p []byte) (int, error) {
	n, err := transfer(s.raw.Read, syscall.SYS_READ, "read", p)
	if n == 0 && err == nil && len(p) > 0 {
		return 0, io.EOF
	}
	return n, err
}

func (s socket) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		var n int
		n, err = transfer(s.raw.Write, syscall.SYS_WRITE, "write", p[written:])
		written += n
	}
	return written, err
}

// transfer makes one read or write. whenReady waits for the socket, and heeds deadlines and Close.
func transfer(whenReady func(try func(fd uintptr) bool) error, call uintptr, name string, p []byte) (int, error) {
	var n uintptr
	var errno syscall.Errno
	err := whenReady(func(fd uintptr) bool {
		for errno = syscall.EINTR; errno == syscall.EINTR; {
			n, _, errno = syscall.RawSyscall(call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
		}
		return errno != syscall.EAGAIN
	})
	switch {
	case err != nil:
		return 0, err
	case errno != 0:
		return 0, os.NewSyscallError(name, errno)
	}
	return int(n), nil
}
