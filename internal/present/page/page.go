// Package page turns the result of each command into a document. It has a file for each command, and computes nothing.
package page
