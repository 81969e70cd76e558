package report

import (
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/rules"
)

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool struct {
		Driver struct {
			Name  string      `json:"name"`
			Rules []sarifRule `json:"rules"`
		} `json:"driver"`
	} `json:"tool"`
	ColumnKind string        `json:"columnKind"`
	Results    []sarifResult `json:"results"`
}

type sarifRule struct {
	ID       string    `json:"id"`
	Short    sarifText `json:"shortDescription"`
	Full     sarifText `json:"fullDescription"`
	Help     sarifText `json:"help"`
	Defaults struct {
		Level rules.Severity `json:"level"`
	} `json:"defaultConfiguration"`
}

type sarifText struct {
	Text string `json:"text"`
}

type sarifResult struct {
	RuleID       string            `json:"ruleId"`
	RuleIndex    int               `json:"ruleIndex"`
	Level        rules.Severity    `json:"level"`
	Message      sarifText         `json:"message"`
	Locations    []sarifLocation   `json:"locations"`
	Fingerprints map[string]string `json:"partialFingerprints"`
	Fixes        []sarifFix        `json:"fixes,omitempty"`
}

type sarifLocation struct {
	Physical struct {
		Artifact sarifArtifact `json:"artifactLocation"`
		Region   sarifRegion   `json:"region"`
	} `json:"physicalLocation"`
}

type sarifArtifact struct {
	URI string `json:"uri"`
}

type sarifRegion struct {
	StartLine   int `json:"startLine"`
	StartColumn int `json:"startColumn"`
	EndLine     int `json:"endLine,omitempty"`
	EndColumn   int `json:"endColumn"`
}

type sarifFix struct {
	Changes []sarifChange `json:"artifactChanges"`
}

type sarifChange struct {
	Artifact     sarifArtifact      `json:"artifactLocation"`
	Replacements []sarifReplacement `json:"replacements"`
}

type sarifReplacement struct {
	Deleted  sarifRegion `json:"deletedRegion"`
	Inserted sarifText   `json:"insertedContent"`
}

// searchRules describe the notes that come from the search and not from a rule.
var searchRules = []*rules.Rule{
	{
		Name: lint.UnreadRule, Severity: rules.Note, Title: "This setting was not judged",
		Explanation: "The line sets a cache directive, but its value or its way to PHP could not be followed. Check it by hand.",
	},
	{
		Name: lint.UnreadableRule, Severity: rules.Note, Title: "This file could not be followed",
		Explanation: "The file has a syntax error or is beyond a limit, so its settings were judged by name and value at most.",
	},
}

func writeSARIF(w io.Writer, findings []rules.Finding, _ Options) error {
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	run.Tool.Driver.Name = "apctune"
	all := append(rules.All(), searchRules...)
	for _, rule := range all {
		described := sarifRule{ID: rule.Name, Short: sarifText{rule.Title}, Full: sarifText{rule.Explanation}, Help: sarifText{rule.Explanation}}
		described.Defaults.Level = rule.Severity
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, described)
	}
	fingerprints := lint.Fingerprints(findings, slashPath)
	for i, f := range findings {
		entry := sarifEntry(f)
		entry.RuleIndex = slices.IndexFunc(all, func(rule *rules.Rule) bool { return rule.Name == f.Rule })
		entry.Fingerprints = map[string]string{"apctune/v1": fingerprints[i]}
		run.Results = append(run.Results, entry)
	}
	return render.JSON(w, sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

func sarifEntry(f rules.Finding) sarifResult {
	var location sarifLocation
	artifact, region := sarifArtifact{fileURI(f.File)}, sarifRegion{StartLine: f.Line, StartColumn: f.Column, EndColumn: f.EndColumn}
	location.Physical.Artifact, location.Physical.Region = artifact, region
	// In a message, brackets would start a link and braces an argument.
	literal := strings.NewReplacer("[", `\[`, "]", `\]`, "{", "{{", "}", "}}").Replace(sentence(f))
	entry := sarifResult{RuleID: f.Rule, Level: f.Severity, Message: sarifText{literal}, Locations: []sarifLocation{location}}
	if f.Fix != nil {
		if f.Fix.Delete {
			region = sarifRegion{StartLine: f.Line, StartColumn: 1, EndLine: f.Line + 1, EndColumn: 1}
		}
		entry.Fixes = []sarifFix{{[]sarifChange{{artifact, []sarifReplacement{{region, sarifText{f.Fix.Value}}}}}}}
	}
	return entry
}

func fileURI(file string) string {
	uri := url.URL{Path: slashPath(file)}
	if filepath.IsAbs(file) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return uri.String()
}
