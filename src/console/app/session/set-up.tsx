import { Anchor } from '@mantine/core';
import { Link, useNavigate, useParams } from 'react-router';
import { CredentialsForm } from './credentials-form.js';
import { connect } from './session.js';

export function SetUp() {
  const { code = '' } = useParams();
  const navigate = useNavigate();
  async function setUp(credentials: { email: string; password: string }) {
    const api = connect();
    await api.completeSetup({ body: { ...credentials, code } });
    await api.startSession({ body: credentials });
    await navigate('/', { replace: true });
  }
  return (
    <CredentialsForm title="Set up Rowgate" action="Create the user" isNewPassword submit={setUp}>
      This makes the first user, who runs the server and can reach all of its data. If that has been done,{' '}
      <Anchor component={Link} to="/" underline="always">
        sign in
      </Anchor>
      .
    </CredentialsForm>
  );
}
