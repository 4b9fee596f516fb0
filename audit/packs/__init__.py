"""The packs that the store has used, and changes of the active one."""
