"""The SQL store, its migrations, the signed log and quality decisions."""
