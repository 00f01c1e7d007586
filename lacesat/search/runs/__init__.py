"""Running searches, counts and audits: choosing an engine, and giving its work to the workers."""
