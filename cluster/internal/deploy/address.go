package deploy

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"strconv"
)

// freeAddresses finds loopback ports that are free for TCP and UDP. They lie below those that
// systems give to outgoing connections, which could otherwise take one before its party starts.
func freeAddresses(n int) (addresses []string, err error) {
	const first, count = 20000, 12000
	for _, offset := range rand.Perm(count) {
		address := "127.0.0.1:" + strconv.Itoa(first+offset)
		if err = probe(address); err != nil {
			continue
		}
		if addresses = append(addresses, address); len(addresses) == n {
			return addresses, nil
		}
	}
	return nil, errors.Join(fmt.Errorf("there are not %d free ports on 127.0.0.1", n), err)
}

func probe(address string) error {
	stream, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	defer func() { _ = stream.Close() }()
	packets, err := net.ListenPacket("udp", address)
	if err != nil {
		return err
	}
	return packets.Close()
}
