package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// DefaultListen is the embedded server's address unless another is given.
const DefaultListen = "127.0.0.1:4222"

// A listenAddress is an address that the embedded server may listen on.
type listenAddress struct {
	host     string
	port     int
	loopback bool
}

// checkListen parses HOST:PORT and refuses to expose a server that asks for no
// secret. It resolves no name: of names, only localhost counts as loopback.
func checkListen(address string, a Access) (listenAddress, error) {
	host, portText, err := net.SplitHostPort(cmp.Or(address, DefaultListen))
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return listenAddress{}, usagef("--listen wants HOST:PORT, such as %s", DefaultListen)
	}
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	ip, err := netip.ParseAddr(host)
	loopback := err == nil && ip.IsLoopback()
	switch {
	case a.credentials != "":
		return listenAddress{}, usagef("--creds is for an existing server (--nats); the embedded one takes a token, or a user and password")
	case a.authority != nil && a.certificates == nil:
		return listenAddress{}, usagef("the embedded server needs --tls-cert and --tls-key to use --tls-ca")
	case !loopback && a.token == "" && a.password == "":
		return listenAddress{}, usagef("listening on %s, which is not loopback, requires a token: set %s or use --token-file",
			address, TokenVariable)
	}
	return listenAddress{host, int(port), loopback}, nil
}

// An embeddedServer is a NATS server that lives and dies with the coordinator.
type embeddedServer struct {
	*server.Server
	folder string // JetStream wants one even when every stream is in memory
}

func startServer(address listenAddress, a Access) (*embeddedServer, error) {
	folder, err := os.MkdirTemp("", "maxcut-cluster-")
	if err != nil {
		return nil, fmt.Errorf("starting the server: %w", err)
	}
	options := &server.Options{
		Host: address.host, Port: address.port,
		Authorization: a.token, Username: a.user, Password: a.password,
		TLSConfig: a.serverTLS(), TLSVerify: a.authority != nil,
		// In seconds, and long enough for a thousand workers that start at once.
		AuthTimeout: requestTimeout.Seconds(), TLSTimeout: requestTimeout.Seconds(),
		JetStream: true, StoreDir: folder, MaxPayload: maxInline,
		NoSigs: true,
	}
	if address.port == 0 {
		options.Port = server.RANDOM_PORT
	}
	inner, err := server.NewServer(options)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("starting the server: %w", err), os.RemoveAll(folder))
	}
	s := &embeddedServer{inner, folder}
	failure := make(failureLog, 1)
	s.SetLogger(failure, false, false)
	s.Start()
	select {
	case cause := <-failure:
		err = usagef("starting the server (see --listen): %s", cause)
	default:
		if !s.ReadyForConnections(time.Minute) {
			err = errors.New("the embedded server did not start")
		}
	}
	if err != nil {
		return nil, errors.Join(err, s.stop())
	}
	return s, nil
}

func (s *embeddedServer) stop() error {
	s.Shutdown()
	s.WaitForShutdown()
	return os.RemoveAll(s.folder)
}

// A failureLog keeps a server's first fatal message, which is the only place
// where it says why it did not start, and drops the rest of its log.
type failureLog chan string

func (f failureLog) Fatalf(format string, args ...any) {
	select {
	case f <- fmt.Sprintf(format, args...):
	default:
	}
}

func (failureLog) Noticef(string, ...any) {}
func (failureLog) Warnf(string, ...any)   {}
func (failureLog) Errorf(string, ...any)  {}
func (failureLog) Debugf(string, ...any)  {}
func (failureLog) Tracef(string, ...any)  {}
