package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"os"
	"strings"

	"github.com/nats-io/nats.go"
)

// The environment variables that hold secrets. No flag does, since other users
// of a machine can read a command line.
const (
	TokenVariable    = "MAXCUT_TOKEN"
	UserVariable     = "MAXCUT_USER"
	PasswordVariable = "MAXCUT_PASSWORD"
)

// AccessFiles name the files that secrets are read from. Any may be empty.
type AccessFiles struct {
	Token       string // replaces the token of the environment
	Credentials string // a NATS .creds file, for an existing server
	// Certificate and Key identify this end of a TLS connection, and the
	// certificates of Authority vouch for the other.
	Certificate, Key, Authority string
}

// Access is what a client shows to a server, and what the embedded server asks
// for. The zero value is no authentication and no TLS.
type Access struct {
	token, user, password string
	credentials           string
	certificates          []tls.Certificate
	authority             *x509.CertPool
}

// LoadAccess reads the files and the environment. Its errors hold no secret.
func LoadAccess(files AccessFiles, getenv func(string) string) (Access, error) {
	a := Access{
		token:       strings.TrimSpace(getenv(TokenVariable)),
		user:        getenv(UserVariable),
		password:    getenv(PasswordVariable),
		credentials: files.Credentials,
	}
	if files.Token != "" {
		text, err := os.ReadFile(files.Token)
		if err != nil {
			return Access{}, usagef("reading the token: %w", err)
		}
		a.token = strings.TrimSpace(string(text))
		if a.token == "" {
			return Access{}, usagef("the token file %s is empty", files.Token)
		}
	}
	if (a.user == "") != (a.password == "") {
		return Access{}, usagef("set both %s and %s, or neither", UserVariable, PasswordVariable)
	}
	if a.token != "" && a.user != "" {
		return Access{}, usagef("there is both a token and %s; a server takes one or the other", UserVariable)
	}
	if a.credentials != "" {
		if err := nats.UserCredentials(a.credentials)(&nats.Options{}); err != nil {
			return Access{}, usagef("reading the credentials: %w", err)
		}
	}
	if err := a.loadTLS(files); err != nil {
		return Access{}, err
	}
	return a, nil
}

func (a *Access) loadTLS(files AccessFiles) error {
	if (files.Certificate == "") != (files.Key == "") {
		return usagef("--tls-cert and --tls-key go together")
	}
	if files.Certificate != "" {
		pair, err := tls.LoadX509KeyPair(files.Certificate, files.Key)
		if err != nil {
			return usagef("reading the TLS certificate and key: %w", err)
		}
		a.certificates = []tls.Certificate{pair}
	}
	if files.Authority != "" {
		text, err := os.ReadFile(files.Authority)
		if err != nil {
			return usagef("reading the TLS authority: %w", err)
		}
		a.authority = x509.NewCertPool()
		if !a.authority.AppendCertsFromPEM(text) {
			return usagef("%s holds no PEM certificate", files.Authority)
		}
	}
	return nil
}

// login returns the options that authenticate a client.
func (a Access) login() []nats.Option {
	options := []nats.Option{nats.Token(a.token), nats.UserInfo(a.user, a.password)}
	if a.credentials != "" {
		options = append(options, nats.UserCredentials(a.credentials))
	}
	return options
}

// clientOptions returns the options of a client that comes over the network.
// With any TLS file it insists on TLS.
func (a Access) clientOptions() []nats.Option {
	if a.certificates == nil && a.authority == nil {
		return a.login()
	}
	return append(a.login(), nats.Secure(&tls.Config{
		MinVersion:   tls.VersionTLS12,
		Certificates: a.certificates,
		RootCAs:      a.authority,
	}))
}

// serverTLS returns the embedded server's TLS settings, or nil for none.
func (a Access) serverTLS() *tls.Config {
	if a.certificates == nil {
		return nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, Certificates: a.certificates}
	if a.authority != nil {
		config.ClientCAs, config.ClientAuth = a.authority, tls.RequireAndVerifyClientCert
	}
	return config
}
