"""The workbench: size or mend an axis in the browser, and save it as an audited revision."""
