package report

import (
	"encoding/xml"
	"fmt"
	"io"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

type checkstyleLog struct {
	XMLName xml.Name         `xml:"checkstyle"`
	Version string           `xml:"version,attr"`
	Files   []checkstyleFile `xml:"file"`
}

type checkstyleFile struct {
	Name   string            `xml:"name,attr"`
	Errors []checkstyleError `xml:"error"`
}

type checkstyleError struct {
	Line     int    `xml:"line,attr"`
	Column   int    `xml:"column,attr"`
	Severity string `xml:"severity,attr"`
	Message  string `xml:"message,attr"`
	Source   string `xml:"source,attr"`
}

func writeCheckstyle(w io.Writer, findings []rules.Finding, options Options) error {
	log, found := checkstyleLog{Version: "4.3"}, byFile(findings)
	for _, name := range options.files {
		file := checkstyleFile{Name: words.Safe(name)}
		for _, f := range found[name] {
			severity := f.Severity.String()
			if f.Severity == rules.Note {
				severity = "info"
			}
			file.Errors = append(file.Errors, checkstyleError{f.Line, f.Column, severity, sentence(f), "apctune." + f.Rule})
		}
		log.Files = append(log.Files, file)
	}
	return writeXML(w, log)
}

type junitLog struct {
	XMLName  xml.Name     `xml:"testsuites"`
	Name     string       `xml:"name,attr"`
	Tests    int          `xml:"tests,attr"`
	Failures int          `xml:"failures,attr"`
	Suites   []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitFailure `xml:"failure"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitFailure struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// writeJUnit makes a suite of each file. A clean file gets one passing case, because CI systems reject an empty report.
func writeJUnit(w io.Writer, findings []rules.Finding, options Options) error {
	log, found := junitLog{Name: "apctune lint"}, byFile(findings)
	for _, name := range options.files {
		suite := junitSuite{Name: words.Safe(name)}
		for _, f := range found[name] {
			test := junitCase{Name: fmt.Sprintf("%s at %d:%d", f.Rule, f.Line, f.Column), Class: suite.Name}
			text := words.Safe(place(f)) + ": " + sentence(f)
			if f.Fails(options.FailOn) && f.Rule != lint.UnreadRule {
				test.Failure = &junitFailure{f.Severity.String(), words.Safe(f.Message), text}
				suite.Failures++
			} else {
				test.Output = text
			}
			suite.Cases = append(suite.Cases, test)
		}
		if suite.Cases == nil {
			suite.Cases = []junitCase{{Name: "no findings", Class: suite.Name}}
		}
		suite.Tests = len(suite.Cases)
		log.Tests, log.Failures, log.Suites = log.Tests+suite.Tests, log.Failures+suite.Failures, append(log.Suites, suite)
	}
	return writeXML(w, log)
}

func byFile(findings []rules.Finding) map[string][]rules.Finding {
	found := map[string][]rules.Finding{}
	for _, f := range findings {
		found[f.File] = append(found[f.File], f)
	}
	return found
}

func writeXML[T checkstyleLog | junitLog](w io.Writer, document T) error {
	text, err := xml.MarshalIndent(document, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	return err
}
