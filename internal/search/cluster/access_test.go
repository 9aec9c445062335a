package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

const secret = "s3cret"

func environment(variables map[string]string) func(string) string {
	return func(name string) string { return variables[name] }
}

func writeFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	return must(path, os.WriteFile(path, data, 0o600))(t)
}

// Check touches no network, so none of these addresses is bound or dialled.
func TestCheck(t *testing.T) {
	token, login := Access{token: secret}, Access{user: "u", password: secret}
	type testCase struct {
		config Config
		want   string // in the error; empty for none
	}
	cases := []testCase{
		{Config{}, ""},
		{Config{Listen: "127.0.0.1"}, "HOST:PORT"},
		{Config{Listen: "127.0.0.1:65536"}, "HOST:PORT"},
		{Config{Listen: anyPort, URL: "nats://h"}, "one or the other"},
		{Config{Access: Access{credentials: "f"}}, "--creds"},
		{Config{Access: Access{authority: x509.NewCertPool()}}, "--tls-cert"},
		{Config{URL: "h:1, tls://g"}, ""},
		{Config{URL: "http://h"}, "not the address"},
		{Config{URL: "h,"}, "not the address"},
		{Config{URL: "nats://" + secret + "@h"}, TokenVariable},
		{Config{URL: "nats://h,u:" + secret + "@g"}, TokenVariable},
		{Config{Job: "a.b"}, "job name"},
		{Config{Job: "*"}, "job name"},
		{Config{Deadline: time.Millisecond}, "--task-deadline"},
	}
	for _, address := range []string{"127.0.0.1:1", "127.8.9.1:1", "[::1]:1", "LocalHost:1"} {
		cases = append(cases, testCase{Config{Listen: address}, ""})
	}
	for _, address := range []string{":1", "0.0.0.0:1", "[::]:1", "192.0.2.1:1", "node.invalid:1", "localhost.invalid:1", "127.0.0.1.invalid:1"} {
		cases = append(cases,
			testCase{Config{Listen: address}, "requires a token"},
			testCase{Config{Listen: address, Access: token}, ""},
			testCase{Config{Listen: address, Access: login}, ""})
	}
	for _, c := range cases {
		err := c.config.Check()
		if c.want == "" {
			if err != nil {
				t.Errorf("%+v: %v", c.config, err)
			}
		} else if !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), secret) {
			t.Errorf("%+v: got %v, want a usage error with %q and no secret", c.config, err, c.want)
		}
	}
}

func TestLoadAccess(t *testing.T) {
	fromEnvironment := environment(map[string]string{TokenVariable: " other\n"})
	if a := must(LoadAccess(AccessFiles{}, fromEnvironment))(t); a.token != "other" {
		t.Errorf("the environment gave the token %q", a.token)
	}
	file := writeFile(t, []byte(secret+"\r\n"))
	if a := must(LoadAccess(AccessFiles{Token: file}, fromEnvironment))(t); a.token != secret {
		t.Errorf("the file gave the token %q", a.token)
	}
	for _, c := range []struct {
		files     AccessFiles
		variables map[string]string
		want      string
	}{
		{AccessFiles{Token: writeFile(t, []byte("\n"))}, nil, "is empty"},
		{AccessFiles{Token: file + ".absent"}, nil, "reading the token"},
		{AccessFiles{Credentials: file + ".absent"}, nil, "reading the credentials"},
		{AccessFiles{}, map[string]string{PasswordVariable: secret}, "set both"},
		{AccessFiles{Token: file}, map[string]string{UserVariable: "u", PasswordVariable: secret}, "one or the other"},
		{AccessFiles{Key: file}, nil, "go together"},
		{AccessFiles{Certificate: file, Key: file}, nil, "TLS certificate"},
		{AccessFiles{Authority: file}, nil, "no PEM"},
	} {
		_, err := LoadAccess(c.files, environment(c.variables))
		if !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), secret) {
			t.Errorf("%+v: got %v, want a usage error with %q and no secret", c.files, err, c.want)
		}
	}
}

// selfSigned returns files for a certificate of 127.0.0.1 that is its own authority.
func selfSigned(t *testing.T) AccessFiles {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	write := func(kind string, der []byte) string {
		return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	certificate := write("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, public, private))(t))
	key := write("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private))(t))
	return AccessFiles{Certificate: certificate, Key: key, Authority: certificate}
}

func TestWhoIsAdmitted(t *testing.T) {
	t.Parallel()
	load := func(files AccessFiles) Access { return must(LoadAccess(files, environment(nil)))(t) }
	ours, theirs := selfSigned(t), selfSigned(t)
	trusting := load(AccessFiles{Authority: ours.Authority})
	token, login := Access{token: secret}, Access{user: "u", password: secret}
	for name, c := range map[string]struct {
		server, admitted Access
		refused          []Access
		want             string
	}{
		"token":    {token, token, []Access{{}, {token: "wrong"}, login}, "refused the token"},
		"password": {login, login, []Access{{}, {user: "u", password: "wrong"}}, "refused the token"},
		"TLS": {
			load(AccessFiles{Certificate: ours.Certificate, Key: ours.Key}), trusting,
			[]Access{{}, load(AccessFiles{Authority: theirs.Authority})}, "no TLS connection",
		},
		"mutual TLS": {
			load(ours), load(ours),
			[]Access{trusting, load(AccessFiles{Certificate: theirs.Certificate, Key: theirs.Key, Authority: ours.Authority})},
			"no TLS connection",
		},
		"TLS wanted": {Access{}, Access{}, []Access{trusting}, "no TLS connection"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			j := startJob(t, Config{Access: c.server}, newModel([]byte("a"), 10))
			for _, access := range c.refused {
				w := startWorker(t, WorkerConfig{URL: j.URL(), Access: access}, nil)
				wantError(t, await(t, "the refusal", w.ended), c.want)
			}
			if sent := j.Traffic().Sent; sent != 0 {
				t.Errorf("%d bytes of tasks went out before any worker was admitted", sent)
			}
			j.finish(startWorker(t, WorkerConfig{URL: j.URL(), Access: c.admitted, Cores: 1}, nil))
		})
	}
}

func TestCredentialsFile(t *testing.T) {
	t.Parallel()
	public := func(pair nkeys.KeyPair) string { return must(pair.PublicKey())(t) }
	operator, accounts := must(nkeys.CreateOperator())(t), new(server.MemAccResolver)
	newAccount := func(storage int64) nkeys.KeyPair {
		account := must(nkeys.CreateAccount())(t)
		claims := jwt.NewAccountClaims(public(account))
		claims.Limits.DiskStorage = storage
		return must(account, accounts.Store(public(account), must(claims.Encode(operator))(t)))(t)
	}
	system, account := newAccount(0), newAccount(jwt.NoLimit)
	newUser := func(forbidden ...string) Access {
		user := must(nkeys.CreateUser())(t)
		claims := jwt.NewUserClaims(public(user))
		claims.Pub.Deny = forbidden
		text := must(jwt.FormatUserConfig(must(claims.Encode(account))(t), must(user.Seed())(t)))(t)
		return must(LoadAccess(AccessFiles{Credentials: writeFile(t, text)}, environment(nil)))(t)
	}
	url := existingServer(t, func(o *server.Options) {
		o.TrustedKeys, o.AccountResolver, o.SystemAccount = []string{public(operator)}, accounts, public(system)
	})

	j := startJob(t, Config{URL: url, Access: newUser()}, newModel([]byte("a"), 10))
	wantError(t, await(t, "the refusal", j.addWorker(WorkerConfig{}, nil).ended), "refused the token or credentials")
	restricted := j.addWorker(WorkerConfig{Access: newUser("$JS.API.CONSUMER.>")}, nil)
	wantError(t, await(t, "the refusal", restricted.ended), "permissions violation")
	j.finish(j.addWorker(WorkerConfig{Access: newUser()}, nil))
}
