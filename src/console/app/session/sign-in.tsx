import { useEffect } from 'react';
import { useNavigate, useParams } from 'react-router';
import { notifyFailure } from '../parts/notify.js';
import { Loading } from '../parts/states.js';
import { CredentialsForm } from './credentials-form.js';
import { connect } from './session.js';

export function SignIn({ needsSetup, onSignedIn }: { needsSetup: boolean; onSignedIn(): void }) {
  return (
    <CredentialsForm
      title="Sign in to Rowgate"
      action="Sign in"
      submit={(body) => connect().startSession({ body }).then(onSignedIn)}
    >
      {needsSetup && 'Nobody runs this server yet. Open the set-up link that it printed when it started.'}
    </CredentialsForm>
  );
}

/** For the link that the demo prints. */
export function SignInByLink() {
  const { email = '', password = '' } = useParams();
  const navigate = useNavigate();
  useEffect(() => {
    void connect()
      .startSession({ body: { email, password } })
      .catch(notifyFailure)
      .then(() => navigate('/', { replace: true }));
  }, [email, password, navigate]);
  return <Loading />;
}
