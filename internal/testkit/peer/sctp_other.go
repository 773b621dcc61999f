//go:build !linux

package peer

import "errors"

func listenSCTP(string) (Listener, error)   { return nil, errors.ErrUnsupported }
func dialSCTP(string, string) (Conn, error) { return nil, errors.ErrUnsupported }
