// Package certificate has the format of certificates, and writes them.
//
// A search encodes an evidence.Record for each node that it bounds and appends it to a Journal,
// which assembles the certificate at the end. Nothing here decides whether a bound holds: package
// check does, and reads the format through this package.
//
// docs/certificate-format.md specifies the format and the mathematics.
package certificate
