//go:build !linux || race

package guard

import "net"

func direct(conn net.Conn) net.Conn { return conn }
