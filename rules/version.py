"""The version of the evaluating code. Reports record it, and the distribution takes its own from here."""

ENGINE_VERSION = "0.2.2"
