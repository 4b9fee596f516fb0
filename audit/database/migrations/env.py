"""Alembic's entry point; `audit.database.migrations.upgrade` supplies the connection."""

from alembic import context

if hasattr(context, "config"):
    context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
    context.run_migrations()
